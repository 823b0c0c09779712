import { expect, test } from 'bun:test'
import { Redis } from 'ioredis'
import { INSTALL_DIR } from '../../shared/config/config'
import { must } from '../support/checkout'
import { scratch } from '../support/scratch'
import { until } from '../support/wait'

/** A disk so busy that a sync of the append-only file does not end. */
const SLOW_DISK = `#define _GNU_SOURCE
#include <unistd.h>
int fdatasync(int file) { if (gettid() != getpid()) sleep(100); return 0; }`

test.skipIf(process.platform !== 'linux' || !Bun.which('cc'))(
  'a killed Redis has every write that it acknowledged, though the disk is slow',
  async () => {
    const folder = scratch({ 'users.acl': 'user default on nopass ~* +@all\n', 'slow.c': SLOW_DISK })
    await must(['cc', '-shared', '-fPIC', '-o', 'slow.so', 'slow.c'], { cwd: folder })
    const start = () =>
      Bun.spawn(['sh', `${INSTALL_DIR}/ops/start-redis`, folder, `${folder}/redis.sock`], {
        env: { ...process.env, LD_PRELOAD: `${folder}/slow.so` },
        stdout: 'ignore',
      })
    let server = start()
    const redis = new Redis({ path: `${folder}/redis.sock`, retryStrategy: () => 20 }).on('error', () => {})
    try {
      await until(() => redis.ping())
      // Left to itself, Redis begins a sync within a second.
      let count = 0
      for (const end = performance.now() + 1200; performance.now() < end; await Bun.sleep(10))
        count = await redis.incr('count')
      server.kill('SIGKILL')
      await server.exited
      server = start()
      expect(await until(() => redis.incrby('count', 1))).toBe(count + 1)
    } finally {
      redis.disconnect()
      server.kill('SIGKILL')
    }
  },
)
