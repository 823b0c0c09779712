import { Problem } from '../../../shared/base/problem'
import { askLauncher, type Overview } from '../../launcher/control'
import { canUpgrade, startUpgrade } from '../../launcher/upgrading'
import { viaCompose } from '../compose'

export default async function (): Promise<number> {
  await viaCompose()
  if (!canUpgrade())
    throw new Problem(
      'This copy is not a git checkout, so it cannot upgrade itself',
      'Install the new version the way that you installed this one.',
    )
  return startUpgrade(await askLauncher<Overview>('/status'), 'inherit').exited
}
