// Redis refuses every write while it cannot extend its append-only file. That would stop the terminal just
// when the owner needs it to free space. So on a full disk, persistence is turned off until there is room.

import { statfsSync } from 'node:fs'
import { statePath } from '../../../shared/config/paths'
import type { Context } from '../../../shared/fleet/service'

const CHECK_MS = 1000
/** Free space needed beyond Redis's memory use, which is roughly the size of its rewritten file. */
const SPARE_BYTES = 4_000_000

async function check({ bus, log }: Context): Promise<void> {
  const info = await bus.redis.info()
  const field = (name: string): string | undefined => new RegExp(`^${name}:(\\w+)`, 'm').exec(info)?.[1]
  if (field('aof_enabled') === '0') {
    const { bavail, bsize } = statfsSync(statePath('shrimp'))
    if (bavail * bsize < Number(field('used_memory')) + SPARE_BYTES) return
    await bus.redis.config('SET', 'appendonly', 'yes')
    log.info('There is room on the disk again')
  } else if (field('aof_last_write_status') === 'err') {
    await bus.redis.config('SET', 'appendonly', 'no')
    const warning = 'The disk is full. Make room with: rm --permanent PATH'
    log.warn(warning)
    bus.announce({ type: 'notice', data: warning })
  }
}

export function watchDisk(context: Context): () => void {
  // A check fails while Redis is down. The next one tries again.
  const timer = setInterval(() => check(context).catch(() => {}), CHECK_MS)
  return () => clearInterval(timer)
}
