import { askLauncher } from '../../launcher/control'
import { viaCompose } from '../compose'

export default async function ([service]: string[]): Promise<void> {
  await viaCompose()
  await askLauncher(`/restart/${encodeURIComponent(service!)}`)
  console.log(`Restarted ${service}`)
}
