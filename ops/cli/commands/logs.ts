import { Problem } from '../../../shared/base/problem'
import { followLog, readLog } from '../../../shared/base/rolling-log'
import { statePath } from '../../../shared/config/paths'
import { SERVICES } from '../../../shared/fleet/redis'
import { viaCompose } from '../compose'
import { STDOUT, write } from '../console'

const SHOWN_LINES = 200
const NAMES = [...SERVICES, 'gateway-2', 'redis', 'caddy', 'nose']

export default async function ([service]: string[], flags: Set<string>): Promise<void> {
  await viaCompose()
  if (service && !NAMES.includes(service))
    throw new Problem(`There is no service named ${service}`, `The services are ${NAMES.join(', ')}.`)
  const file = statePath('fleet.log')
  const isWanted = (line: string): boolean => !service || line.split(/ +/)[2] === service
  const print = (lines: string[]): void => write(STDOUT, lines.map((line) => `${line}\n`).join(''))
  const { lines, mark } = await readLog(file)
  print(lines.filter(isWanted).slice(-SHOWN_LINES))
  if (flags.has('follow')) for await (const more of followLog(file, mark)) print(more.filter(isWanted))
}
