import { startFleet } from '../support/fleet'
import { scratch, writeFiles } from '../support/scratch'
import { freePort, until } from '../support/wait'
import { caddies, HELLO_APP, pssOf, requestRate, spawnBare } from './peers'
import { inTurns, ms, perSecond, report, same, timed } from './report'

async function firstAnswer(unix) {
  for (; ; await Bun.sleep(1)) {
    const response = await fetch('http://app/', { unix }).catch(() => undefined)
    if (response) return response.text()
  }
}

/** The peer is the bare app behind the same Caddy, with one fixed upstream and no other route. */
async function requestRates(caddy) {
  const [home, port] = [scratch({ 'index.ts': HELLO_APP }), freePort()]
  writeFiles(home, {
    Caddyfile: `{\nadmin off\n}\nhttp://:${port} {\nbind 127.0.0.1\nreverse_proxy unix/${home}/s {\ntransport http {\ncompression off\nkeepalive_idle_conns_per_host 256\n}\n}\n}\n`,
  })
  const env = { ...process.env, XDG_DATA_HOME: home, XDG_CONFIG_HOME: home }
  const peers = [
    spawnBare(`${home}/index.ts`, `${home}/s`),
    Bun.spawn([caddy.path, 'run'], { cwd: home, env, stderr: 'ignore' }),
  ]
  const fleet = await startFleet({ NOSE_CADDY: caddy.path })
  try {
    fleet.write({ 'hello/index.ts': HELLO_APP })
    await until(async () => (await fetch(`http://127.0.0.1:${port}`)).ok)
    const rateAt = (at) => () => requestRate(`http://127.0.0.1:${at}/`, 'hello.localhost')
    const [ours, bare] = await inTurns(5, rateAt(fleet.env.NOSE_HTTP_PORT), rateAt(port))
    const name = `requests a second over the bare app, Caddy ${caddy.version}`
    report(name, ours / bare, '×', { atLeast: 0.75 }, `${perSecond(ours)}, bare ${perSecond(bare)}`)
  } finally {
    for (const child of peers) child.kill()
    await fleet.stop()
  }
}

export default async function () {
  for (const caddy of await caddies()) await requestRates(caddy)

  const fleet = await startFleet()
  const processes = []
  try {
    fleet.write({ 'hello/index.ts': HELLO_APP })
    const entry = `${fleet.dir}/hello/index.ts`
    const sockets = scratch()
    await fleet.page('hello')

    for (let i = 0; i < 15; i++) fleet.write({ [`cold${i}/index.ts`]: HELLO_APP })
    await Bun.sleep(2000)
    const [cold, spawn] = await inTurns(
      15,
      // A second apart, since the spare process takes a moment to be replaced.
      (i) => Bun.sleep(1000).then(() => timed(async () => same(await fleet.page(`cold${i}`), 'hello'))),
      (i) =>
        timed(async () =>
          same(
            processes.push(spawnBare(entry, `${sockets}/${i}`)) && (await firstAnswer(`${sockets}/${i}`)),
            'hello',
          ),
        ),
    )
    report(
      'cold start over a bare spawn',
      cold / spawn,
      '×',
      { atMost: 0.7 },
      `${ms(cold)}, bare ${ms(spawn)}`,
    )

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
    await fleet.stop()
  }
}
