import { viaCompose } from '../compose'
import { askLauncher } from '../launcher/control'

export default async function ([service]: string[]): Promise<void> {
  await viaCompose()
  await askLauncher(`/restart/${encodeURIComponent(service!)}`)
  console.log(`Restarted ${service}`)
}
