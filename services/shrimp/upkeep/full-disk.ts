// Redis refuses every write while it cannot add to its file. That would stop the terminal just when the
// owner needs it to make room. So on a full disk, sessions are kept in memory alone.

import { statfsSync } from 'node:fs'
import { statePath } from '../../../shared/config/paths'
import type { Context } from '../../../shared/fleet/service'

const CHECK_MS = 1000
/** Beyond what Redis holds, which is about what its new file will take. */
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
  // A check fails while Redis is away, and the next one makes up for it.
  const timer = setInterval(() => check(context).catch(() => {}), CHECK_MS)
  return () => clearInterval(timer)
}
