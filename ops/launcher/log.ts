// The services' output as lines for people: all of it in fleet.log, and what needs attention on the screen.

import { appendLog } from '../../shared/base/rolling-log'
import { statePath } from '../../shared/config/paths'

/** Warnings to keep off the screen: Redis's advice on tuning the kernel, and Caddy's notes on choices that the Caddyfile makes on purpose. */
const NOISE =
  /overcommit|Transparent Huge|somaxconn|admin endpoint disabled|no OCSP|exiting; byeee|YOUR SERVER MAY BE VULNERABLE/

/** How Redis starts a line: its process ID, then its role, or what it writes on being told to stop. */
const REDIS_LINE = /^\d+:([A-Z]|signal-handler) /

type Entry = { level?: number | string; msg?: string; error?: string; err?: { stack?: string } }

function read(line: string): { text: string; isUrgent: boolean } {
  try {
    const { level = 0, msg = '', error, err }: Entry = JSON.parse(line)
    const isUrgent = typeof level === 'number' ? level >= 40 : ['fatal', 'panic'].includes(level)
    return { text: err?.stack ?? (error ? `${msg}: ${error}` : msg), isUrgent }
  } catch {
    return { text: line, isUrgent: !REDIS_LINE.test(line) || /error|fatal|fail|bad|can't/i.test(line) }
  }
}

export function logLine(name: string, line: string): void {
  if (!line.trim() || NOISE.test(line)) return
  const { text, isUrgent } = read(line)
  const lines = text.split('\n').map((part) => `${new Date().toLocaleString('sv')} ${name.padEnd(8)} ${part}`)
  appendLog(statePath('fleet.log'), lines)
  if (isUrgent) console.error(lines.join('\n'))
}
