import { appendFileSync, readFileSync } from 'node:fs'
import { startFleet } from '../support/fleet'
import { descendantsOf } from '../support/ssh'
import { until } from '../support/wait'
import { HELLO_APP, pssOf } from './peers'
import { inTurns, mb, median, ms, report, same, timed } from './report'

const range = (count) => Array.from({ length: count }, (_, i) => i)
const total = (processes, measure) => processes.reduce((sum, { pid }) => sum + measure(pid), 0)
const writtenBy = (pid) => Number(/^write_bytes: (\d+)/m.exec(readFileSync(`/proc/${pid}/io`, 'utf8'))[1])

/** As under Compose: every service, Redis, Caddy and the spare runner, without the launcher. */
const servicesOf = (fleet) => descendantsOf(descendantsOf(fleet.process.pid)[0].pid)

async function idle(fleet) {
  await fetch(fleet.url)
  await Bun.sleep(15_000)
  const all = [{ pid: fleet.process.pid }, ...descendantsOf(fleet.process.pid)]
  const before = total(all, writtenBy)
  await Bun.sleep(30_000)
  report(
    'the idle fleet under npm start',
    total(all, pssOf) / 1e6,
    ' MB',
    { atMost: 200 },
    'with the launcher and its Node',
  )
  report('written to disk while idle, a minute', ((total(all, writtenBy) - before) * 2) / 1000, ' kB', {
    atMost: 10,
  })
}

async function crowd(fleet) {
  for (const i of range(50)) fleet.write({ [`app${i}/index.ts`]: HELLO_APP })
  const tabs = await Promise.all(range(200).map(() => fleet.client()))
  for (const i of range(50)) same(await fleet.page(`app${i}`), 'hello')
  for (const tab of tabs.slice(0, 20)) await tab.value('echo warm')
  const [lines, pages, deadline] = [[], [], performance.now() + 10_000]
  const keepUp = async (times, work) => {
    for (let i = 0; performance.now() < deadline; await Bun.sleep(100))
      times.push(await timed(() => work(i++)))
  }
  await Promise.all([
    ...tabs
      .slice(0, 20)
      .map((tab) =>
        keepUp(lines, async (i) => same(await tab.value(`range 1 100 | map fn x: ${i} end | sum`), i * 100)),
      ),
    ...range(50).map((i) => keepUp(pages, async () => same(await fleet.page(`app${i}`), 'hello'))),
  ])
  const slowest = (times) => times.toSorted((a, b) => a - b)[Math.floor(times.length * 0.99)]
  for (const [what, times, target] of [
    ['a line', lines, { atMost: 8 }],
    ['a page', pages],
  ]) {
    const details = `${ms(slowest(times))}, median ${ms(median(times))}, of ${times.length}`
    report(
      `200 tabs, 50 apps: ${what}'s 99th percentile`,
      slowest(times) / median(times),
      '× the median',
      target,
      details,
    )
  }
  report('200 tabs, 20 busy, 50 apps: memory', total(servicesOf(fleet), pssOf) / 1e6, ' MB')
}

async function growth(fleet) {
  const tab = await fleet.client()
  const costs = []
  for (const size of [1, 10]) {
    const project = `size${size}`
    fleet.write(
      Object.fromEntries([
        ...range(1000 * size).map((i) => [`${project}/data/${i}.txt`, '']),
        ...range(30 * size).map((i) => [
          `${project}/bin/do${i}.ts`,
          '// Does.\nexport default (n: number) => n',
        ]),
      ]),
    )
    appendFileSync(
      fleet.state('shrimp/history.v1.jsonl'),
      range(size === 1 ? 1000 : 9000)
        .map((i) => `\n"echo ${size} ${i}"`)
        .join(''),
    )
    await tab.run(`project ${project}`)
    await Bun.sleep(3000)
    const cost = (code, answer) => () => timed(async () => same(await tab.value(code), answer))
    costs.push(
      await inTurns(
        21,
        cost('ls data | length', 1000 * size),
        cost('do1 1; help do1 | type', 'string'),
        cost('history | length', 1000 * size),
      ),
    )
  }
  for (const [i, what] of ['files', 'commands', 'history'].entries())
    report(
      `ten times the ${what}: time`,
      costs[1][i] / costs[0][i],
      '×',
      { atMost: 10 },
      `${ms(costs[0][i])}, then ${ms(costs[1][i])}`,
    )
}

/** Memory is flat if a second batch adds little to what a first one of the same size left. */
async function endurance(fleet) {
  const tab = await fleet.client()
  let version = 0
  async function batch() {
    for (const i of range(10_000)) same((await tab.run(`x = ${i}; echo x`)).output, String(i))
    tab.messages.length = 0
    for (const _ of range(500)) {
      fleet.write({ 'busy/index.ts': `export default () => 'v${++version}'` })
      await until(async () => (await fleet.page('busy')) === `v${version}`)
    }
    await Bun.sleep(15_000)
    return total(servicesOf(fleet), pssOf)
  }
  const [first, second] = [await batch(), await batch()]
  report(
    '10,000 more commands and 500 more reloads: memory',
    second / first,
    '×',
    { atMost: 1.1 },
    `${mb(first)}, then ${mb(second)}`,
  )
}

export default async function () {
  for (const part of [idle, crowd, growth, endurance]) {
    const fleet = await startFleet()
    await part(fleet).finally(() => fleet.stop())
  }
}
