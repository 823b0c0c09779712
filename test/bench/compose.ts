// The idle fleet as most owners run it. It needs a Docker engine on this machine, whose processes it reads.

import { run } from '../../shared/base/run'
import { must, remoteAndClone } from '../support/checkout'
import { Containers } from '../support/compose'
import { pssOf } from './peers'
import { report } from './report'

export default async function () {
  if (!Bun.which('docker') || (await run(['docker', 'info'], { env: process.env })).code !== 0)
    return console.log('  Skipped: it needs Docker.')
  const fleet = new Containers((await remoteAndClone()).clone)
  try {
    await fleet.up()
    await fetch(fleet.url)
    await Bun.sleep(45_000)
    const containers = (await fleet.compose('ps', '-q')).split('\n')
    const lists = await Promise.all(containers.map((id) => must(['docker', 'top', id, '-o', 'pid'])))
    const pids = lists.flatMap((list) => list.match(/\d+/g))
    // A health check may have ended since it was listed.
    const sizes = await Promise.all(pids.map((pid) => Promise.try(pssOf, pid).catch(() => 0)))
    const total = sizes.reduce((sum, size) => sum + size)
    report('the idle fleet under Compose', total / 1e6, ' MB', { atMost: 120 }, `${pids.length} processes`)
  } finally {
    await fleet.down()
  }
}
