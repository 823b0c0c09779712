// The same compose file on Podman, through its Docker-compatible socket, with a store of its own.

import { expect, test } from 'bun:test'
import { run } from '../../shared/base/run'
import { remoteAndClone } from '../support/checkout'
import { BUILD_MS, Containers } from '../support/compose'
import { scratch } from '../support/scratch'
import { until } from '../support/wait'

test.if(Bun.which('podman') !== null && process.getuid() === 0)(
  'the fleet runs on Podman, and restarts a service that hangs',
  async () => {
    const [fleet, home] = [new Containers((await remoteAndClone()).clone), scratch()]
    // Docker has the layers already.
    await fleet.compose('build')
    const images = [...new Set((await fleet.compose('config', '--images')).split('\n'))]
    for (const image of images) await fleet.docker('inspect', image).catch(() => fleet.docker('pull', image))
    const podman = [
      'podman',
      `--root=${home}/root`,
      `--runroot=${home}/run`,
      `--network-config-dir=${home}/net`,
    ]
    await Bun.$`docker save ${images} | ${podman} load -q`.quiet()
    await fleet.docker('rmi', '--no-prune', fleet.image)

    fleet.env.DOCKER_HOST = `unix://${home}/podman.sock`
    const service = Bun.spawn([...podman, 'system', 'service', '--time=0', fleet.env.DOCKER_HOST])
    try {
      await until(() => fleet.docker('version'))
      await fleet.up()
      const tab = await fleet.client()
      await tab.text('mkproject hello guestbook')
      expect((await fleet.app('hello')).status).toBe(200)
      expect((await fleet.nose(['doctor'])).output).toMatch(/ok +Engine: podman[\s\S]*the fleet answers/)
      expect((await fleet.nose(['status'])).code).toBe(0)

      // Podman leaves the timing of health checks to systemd, which a test machine may lack.
      const { Id, State } = await fleet.inspect('shrimp')
      const stop = "kill -STOP $(grep -l '^PPid:[[:space:]]*1$' /proc/[0-9]*/status | cut -d/ -f3)"
      await fleet.docker('exec', Id, 'sh', '-c', stop)
      await run([...podman, 'healthcheck', 'run', Id], { env: process.env })
      await until(async () => (await fleet.inspect('shrimp')).State.StartedAt !== State.StartedAt)
      await fleet.healthy()
    } finally {
      await fleet.down().finally(() => service.kill())
      await service.exited
      await run(['umount', `${home}/root/overlay`])
    }
  },
  BUILD_MS,
)
