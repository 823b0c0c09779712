import { renameSync } from 'node:fs'
import { startFleet } from '../support/fleet'
import { scratch } from '../support/scratch'
import { until } from '../support/wait'
import { HELLO_APP, pssOf, requestRate, spawnBare } from './peers'
import { inTurns, ms, perSecond, report, same, timed } from './report'

async function firstAnswer(unix) {
  for (; ; await Bun.sleep(1)) {
    const response = await fetch('http://app/', { unix }).catch(() => undefined)
    if (response) return response.text()
  }
}

export default async function () {
  const [fleet, peer] = [await startFleet(), await startFleet()]
  const processes = []
  try {
    fleet.write({ 'hello/index.ts': HELLO_APP })
    const entry = `${fleet.dir}/hello/index.ts`
    const sockets = scratch()

    // In a second fleet the bare app takes the webapps service's socket, so Caddy and its settings are the same.
    processes.push(spawnBare(entry, peer.state('run/web/bare.sock')))
    await firstAnswer(peer.state('run/web/bare.sock'))
    renameSync(peer.state('run/web/bare.sock'), peer.state('run/web/webapps.sock'))
    const rateOf =
      ({ env }) =>
      () =>
        requestRate(`http://127.0.0.1:${env.NOSE_HTTP_PORT}/`, 'hello.localhost')
    const [ours, bare] = await inTurns(5, rateOf(fleet), rateOf(peer))
    report(
      'requests a second over the bare app',
      ours / bare,
      '×',
      { atLeast: 0.6 },
      `${perSecond(ours)}, bare ${perSecond(bare)}`,
    )
    await peer.stop()

    for (let i = 0; i < 15; i++) fleet.write({ [`cold${i}/index.ts`]: HELLO_APP })
    await Bun.sleep(3000)
    const [cold, spawn] = await inTurns(
      15,
      (i) => timed(async () => same(await fleet.page(`cold${i}`), 'hello')),
      (i) =>
        timed(async () =>
          same(
            processes.push(spawnBare(entry, `${sockets}/${i}`)) && (await firstAnswer(`${sockets}/${i}`)),
            'hello',
          ),
        ),
    )
    report('cold start over a bare spawn', cold / spawn, '×', { atMost: 2 }, `${ms(cold)}, bare ${ms(spawn)}`)

    const [live] = await inTurns(15, (i) => {
      fleet.write({ 'hello/index.ts': HELLO_APP.replace("'hello'", `'v${i}'`) })
      return timed(() => until(async () => (await fleet.page('hello')) === `v${i}`))
    })
    report('save to live', live, ' ms', { atMost: 300 })

    await fleet.restart('webapps')
    const tab = await fleet.client()
    // The median of several samples, because memory varies between garbage collections.
    async function memoryWith(asleep) {
      same(await tab.value('apps | where state = asleep | length'), asleep)
      const pids = [await fleet.pidOf('webapps'), await fleet.pidOf('shrimp')]
      const [bytes] = await inTurns(15, () => Bun.sleep(2000).then(() => pssOf(pids[0]) + pssOf(pids[1])))
      return bytes
    }
    const before = await memoryWith(16)
    for (let i = 0; i < 100; i++) fleet.write({ [`asleep${i}/index.ts`]: HELLO_APP })
    report('100 sleeping apps add', ((await memoryWith(116)) - before) / 1e6, ' MB', { atMost: 10 })
  } finally {
    for (const child of processes) child.kill()
    await Promise.all([fleet.stop(), peer.stop()])
  }
}
