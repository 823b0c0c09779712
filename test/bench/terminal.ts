import { Redis } from 'ioredis'
import { launchBrowser, Tab } from '../support/browser'
import { startFleet } from '../support/fleet'
import { until } from '../support/wait'
import { inTurns, ms, report, same, timed } from './report'

export default async function () {
  const [fleet, browser] = await Promise.all([startFleet(), launchBrowser()])
  try {
    const page = await Tab.open(browser, fleet)
    const loaded = await page.page.evaluate(() =>
      performance.getEntries().reduce((sum, { encodedBodySize = 0 }) => sum + encodedBodySize, 0),
    )
    await browser.close()
    report('first load, compressed', loaded / 1000, ' kB', { atMost: 250 })

    const tab = await fleet.client()
    const redis = new Redis({
      path: fleet.state('run/redis/redis.sock'),
      username: 'shrimp',
      password: await Bun.file(fleet.state('shrimp/redis-password')).text(),
      disableClientInfo: true,
    })
    const line = (i) =>
      timed(async () => same((await tab.run(`echo ${i}`, { remember: true })).output, String(i)))
    const [enter, ping] = await inTurns(1000, line, () => timed(() => redis.ping()))
    redis.disconnect()
    report('Enter to result, median', enter, ' ms', { atMost: 5 }, `a Redis round trip ${ms(ping)}`)

    fleet.write({
      'root/bin/spin.ts': `export default async function* () { yield 'go'; await Bun.sleep(1); for (;;); }`,
    })
    for (const [kind, code] of [
      ['Shrimp', 'print go; while true: 1 end'],
      ['TypeScript', 'spin'],
    ]) {
      const [stop] = await inTurns(9, async () => {
        const { id, result } = tab.start(code)
        await until(() => tab.streamed(id).length)
        return timed(() => [tab.send({ type: 'cancel', id }), result][1])
      })
      report(`Ctrl-C in a ${kind} loop`, stop, ' ms', { atMost: 100 })
    }

    await tab.run('kept = 1')
    let slowest = 0
    for (const service of ['gateway', 'shrimp', 'webapps', 'tunnel', 'redis', 'caddy']) {
      for (const how of ['restart', 'kill'])
        slowest = Math.max(
          slowest,
          await timed(async () => same(await fleet[how](service).then(() => tab.value('kept')), 1)),
        )
    }
    report('a tab back after any restart or kill, slowest', slowest, ' ms', { atMost: 3000 })
  } finally {
    await Promise.all([fleet.stop(), browser.close()])
  }
}
