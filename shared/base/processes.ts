// What the system knows about running processes: from /proc on Linux, where `ps` may not be installed.

import { readFileSync, writeFileSync } from 'node:fs'
import { uptime } from 'node:os'
import { basename } from 'node:path'
import { namesIn } from './files'

export type ProcessInfo = {
  pid: number
  name: string
  cpu: number
  memory: number
  parent: number
  user: number
  command: string
}

const TICKS_PER_SECOND = 100
const hasProc = process.platform === 'linux'

/** Empty if the process has ended meanwhile. */
function procFile(pid: number, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8')
  } catch {
    return ''
  }
}

const statusField = (status: string, name: string): number =>
  Number(new RegExp(`^${name}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0)

function fromProc(pid: number): ProcessInfo[] {
  const [, name, rest] = /\((.*)\) (.*)/s.exec(procFile(pid, 'stat')) ?? []
  if (name === undefined) return []
  const fields = rest!.split(' ').map(Number)
  const status = procFile(pid, 'status')
  const lived = Math.max(1, uptime() * TICKS_PER_SECOND - fields[19]!)
  const cpu = Math.round(((fields[11]! + fields[12]!) / lived) * 1000) / 10
  const command = procFile(pid, 'cmdline').replaceAll('\0', ' ').trim()
  return [
    {
      pid,
      name,
      cpu,
      memory: statusField(status, 'VmRSS') * 1024,
      parent: fields[1]!,
      user: statusField(status, 'Uid'),
      command,
    },
  ]
}

function fromPs(...selection: string[]): ProcessInfo[] {
  const lines = Bun.spawnSync(['ps', ...selection, '-o', 'pid=,pcpu=,rss=,ppid=,uid=,command='])
    .stdout.toString()
    .trim()
    .split('\n')
  return lines.filter(Boolean).map((line) => {
    const words = line.trim().split(/\s+/)
    const [pid = 0, cpu = 0, kilobytes = 0, parent = 0, user = 0] = words.map(Number)
    return {
      pid,
      name: basename(words[5] ?? ''),
      cpu,
      memory: kilobytes * 1024,
      parent,
      user,
      command: words.slice(5).join(' '),
    }
  })
}

export function listProcesses(): ProcessInfo[] {
  const all = hasProc ? namesIn('/proc').map(Number).filter(Boolean).flatMap(fromProc) : fromPs('-ax')
  return all.sort((a, b) => a.pid - b.pid)
}

/** Resident bytes, or 0 if the process is gone. */
export const memoryOf = (pid: number): number =>
  hasProc ? statusField(procFile(pid, 'status'), 'VmRSS') * 1024 : (fromPs('-p', String(pid))[0]?.memory ?? 0)

/** A process and, where Linux lists them, its descendants. Each thread has a list of its own. */
export const processTree = (pid: number): number[] => [
  pid,
  ...namesIn(`/proc/${pid}/task`)
    .flatMap((thread) => procFile(pid, `task/${thread}/children`).split(' '))
    .filter(Boolean)
    .map(Number)
    .flatMap(processTree),
]

/** Signals a process that was started `detached`, and all that it started. */
export function signalGroup(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(-pid, signal)
  } catch {
    // They have all ended already.
  }
}

/** Has Linux's out-of-memory killer choose this process before any service. */
export function preferForOomKill(): void {
  try {
    writeFileSync('/proc/self/oom_score_adj', '900')
  } catch {
    // Not Linux.
  }
}
