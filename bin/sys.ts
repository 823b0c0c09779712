// Show the machine's CPU, memory, disk, temperature and uptime.

import { readFile, statfs } from 'node:fs/promises'
import { cpus, freemem, loadavg, totalmem, uptime } from 'node:os'
import { NOSE_DIR } from '@/config'
import type { Row, ShapeDetails } from '@/shared/types'
import { withUnits } from '../shared/values/marks'

export const shape: ShapeDetails = { examples: [{ code: 'sys' }, { code: 'sys | get disk-free' }] }

export default async function (): Promise<Row> {
  const disk = await statfs(NOSE_DIR).catch(() => statfs('.'))
  const millidegrees = await readFile('/sys/class/thermal/thermal_zone0/temp', 'utf8').catch(() => '')
  const row = {
    cpu: cpus()[0]?.model ?? process.arch,
    cores: cpus().length,
    load: Number(loadavg()[0]!.toFixed(2)),
    memory: totalmem(),
    'memory-free': freemem(),
    disk: disk.blocks * disk.bsize,
    'disk-free': disk.bavail * disk.bsize,
    temperature: millidegrees ? Math.round(Number(millidegrees) / 100) / 10 : null,
    uptime: Math.round(uptime()),
  }
  return withUnits(row, {
    memory: 'bytes',
    'memory-free': 'bytes',
    disk: 'bytes',
    'disk-free': 'bytes',
    uptime: 'seconds',
  })
}
