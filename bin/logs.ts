// Show an app's console output, errors and requests, or a service's log.
// Requests from the internet are marked "tunnel".

import { EventEmitter, on } from 'node:events'
import { Stream } from '@/pipe'
import { Problem } from '@/problem'
import type { Project, ShapeDetails } from '@/shared/types'
import { cancelSignal } from '@/terminal'
import { checkCount } from '@/values'
import { followLog, readLog } from '../shared/base/rolling-log'
import { config } from '../shared/config/config'
import { SERVICES } from '../shared/fleet/redis'
import { appLogFile } from '../shared/projects/apps'
import { checkProject, listProjects } from '../shared/projects/projects'
import { withShortPlaces } from '../shared/protocol/places'
import { currentProject } from './lib/current-project'
import { askService, connect } from './lib/fleet'

export const shape: ShapeDetails = {
  params: {
    lines: { short: 'n', description: 'how many' },
    follow: { short: 'f', description: 'go on with new lines until Ctrl-C' },
    service: { short: 's', description: 'mean the service, where a project has the same name' },
  },
  examples: ['logs root | grep error', 'logs gateway lines=5'],
}

function readable(line: string): string[] {
  try {
    const { time, kind, text, level, msg } = JSON.parse(line)
    const label: string = kind ?? (level >= 50 ? 'error' : level >= 40 ? 'warning' : 'info')
    return [
      `${new Date(time).toLocaleString('sv').slice(5)} ${label.padEnd(7)} ${withShortPlaces(String(text ?? msg), config().dir)}`,
    ]
  } catch {
    // Skip a line that a power cut left incomplete.
    return []
  }
}

async function* appLog(app: string, follow: boolean): AsyncGenerator<string[]> {
  await askService('webapps', 'flush').catch(() => {})
  const { lines, mark } = await readLog(appLogFile(app))
  yield lines
  if (follow) yield* followLog(appLogFile(app), mark, cancelSignal())
}

async function* serviceLog(service: string, follow: boolean): AsyncGenerator<string[]> {
  const [bus, news] = [await connect(), new EventEmitter()]
  try {
    const later = follow ? on(news, 'line', { signal: cancelSignal() }) : []
    await bus.listen(`log:${service}`, (line) => news.emit('line', line))
    yield bus.redis.lrange(`log:${service}`, 0, -1)
    yield* later
  } finally {
    bus.close()
  }
}

async function* newest(batches: AsyncIterable<string[]>, count: number): AsyncGenerator<string[]> {
  let isFirst = true
  for await (const lines of batches) {
    yield lines.slice(isFirst ? Math.max(0, lines.length - count) : 0).flatMap(readable)
    isFirst = false
  }
}

export default function (name?: Project, lines = 50, follow = false, service = false): Stream<string> {
  const wanted = name ?? currentProject()
  const isService =
    (service || !listProjects().includes(wanted)) && [...SERVICES, 'redis', 'caddy'].includes(wanted)
  if (isService && ['redis', 'caddy'].includes(wanted))
    throw new Problem(`The log of ${wanted} is kept on the host`, `Run there: nose logs ${wanted}`)
  const batches = isService ? serviceLog(wanted, follow) : appLog(checkProject(wanted), follow)
  return Stream.batches(newest(batches, checkCount('lines', lines)), follow)
}
