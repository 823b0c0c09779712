// The TCP ports that an app listens on. Each is a way to it that passes no gate.

import { readFileSync, readlinkSync } from 'node:fs'
import { namesIn } from '../../shared/base/files'
import { processTree } from '../../shared/base/processes'
import type { OpenPort } from '../../shared/projects/apps'

const LISTENING = '0A'
/** 127.x.x.x, ::1 and ::ffff:127.x.x.x, as /proc writes them. */
const LOOPBACK = /^(?:(?:0{16}FFFF0000)?[\dA-F]{6}7F|0{24}01000000)$/

function orNothing(read: () => string): string {
  try {
    return read()
  } catch {
    return ''
  }
}

/** Only on Linux. Under Compose, the service cannot look into an app's process, but knows its user. */
export function openPorts(pid: number, uid: number | undefined): OpenPort[] {
  const files = processTree(pid).flatMap((each) =>
    namesIn(`/proc/${each}/fd`).map((fd) => `/proc/${each}/fd/${fd}`),
  )
  const own = new Set(files.map((file) => orNothing(() => readlinkSync(file))))
  return ['tcp', 'tcp6']
    .flatMap((table) => orNothing(() => readFileSync(`/proc/net/${table}`, 'utf8')).split('\n'))
    .map((row) => row.trim().split(/\s+/))
    .filter(
      (cells) => cells[3] === LISTENING && (Number(cells[7]) === uid || own.has(`socket:[${cells[9]}]`)),
    )
    .map((cells) => cells[1]!.split(':'))
    .map(([address, port]) => ({ port: Number.parseInt(port!, 16), isLoopback: LOOPBACK.test(address!) }))
}
