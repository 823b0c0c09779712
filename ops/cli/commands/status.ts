import { view } from '../../../shared/shell/view'
import { withUnits } from '../../../shared/values/marks'
import { askLauncher, type Overview } from '../../launcher/control'
import { viaCompose } from '../compose'
import { printOutput, STDOUT } from '../console'

export default async function (_: string[], flags: Set<string>): Promise<number> {
  await viaCompose()
  const { services } = await askLauncher<Overview>('/status')
  const rows = services.map((row) => withUnits(row, { uptime: 'seconds', memory: 'bytes' }))
  printOutput(STDOUT, flags.has('json') ? JSON.stringify(services) : view(rows))
  return services.every(({ state }) => state === 'up') ? 0 : 1
}
