// Restarts and kills every service in a seeded order, while sessions, a stream, app traffic and a share are
// in use. FAULT_ROUNDS=20 makes it longer, and SEED changes the order.

import { expect } from 'bun:test'
import { readFileSync } from 'node:fs'
import { eventually, seeded, until } from './wait'

const FILES = {
  'storm/index.ts': `export default () => 'calm'`,
  'storm/sub/keep': '',
  'storm/bin/ticks.ts': `export default async function* () { for (let i = 1; ; i++) { yield String(i); await Bun.sleep(10) } }`,
  'storm/bin/mark.ts': `import { appendFileSync } from 'node:fs'\nexport default async (name: string) => { appendFileSync('../../marks', name + '\\n'); await Bun.sleep(20); return name }`,
}
const SERVICES = ['gateway', 'shrimp', 'webapps', 'tunnel', 'redis', 'caddy']

/** Types lines for as long as `isOn`, and sends each again after a reconnect, as the page does. */
async function keepTyping(tab, name, isOn, results) {
  for (let i = 0; isOn(); i++) {
    await tab.ready()
    const line = `mark ${name}-${i}`
    const { id, result } = tab.start(line)
    let { socket } = tab
    await until(() => {
      const isUnheard =
        tab.isReady && tab.socket !== socket && !tab.messages.some((message) => message.id === id)
      if (isUnheard) tab.send({ type: 'input', id, key: id, data: line })
      if (isUnheard) socket = tab.socket
      return Bun.peek.status(result) === 'fulfilled'
    }, 40_000)
    results.set(`${name}-${i}`, await result)
  }
}

/** `fleet` has `restart(service)` and `kill(service)`. `visitShare` fetches the app from outside. */
export async function expectToSurviveFaults(fleet, visitShare) {
  fleet.write(FILES)
  const tabs = await Promise.all([1, 2, 3].map(() => fleet.client()))
  for (const [i, tab] of tabs.entries())
    await tab.text(`project storm; cd sub; mine = ${i}; twice = fn: mine * 2 end`)
  await tabs[0].text('share storm')
  const [streamer, ...typists] = tabs

  const random = seeded(Number(process.env.SEED ?? 64))
  const faults = Array.from({ length: Number(process.env.FAULT_ROUNDS ?? 1) }, () =>
    SERVICES.flatMap((service) => [
      [service, 'restart'],
      [service, 'kill'],
    ]),
  )
    .flat()
    .map((fault) => [random(1e6), fault])
    .sort(([a], [b]) => a - b)
  const results = new Map()
  let stream = streamer.start('ticks')
  const streams = [stream]

  for (const [turn, [, [service, how]]] of faults.entries()) {
    let isOn = true
    const failures = []
    const visiting = (async () => {
      for (; isOn && service !== 'caddy'; await Bun.sleep(5))
        failures.push(...[await fleet.page('storm').catch(String)].filter((page) => page !== 'calm'))
    })()
    const typing = typists.map((tab, i) => keepTyping(tab, `t${turn}-${i}`, () => isOn, results))
    await until(() => results.has(`t${turn}-0-${random(3)}`))
    await fleet[how](service)
    await fleet.healthy()
    isOn = false
    await Promise.all([visiting, ...typing])

    expect([service, how, failures]).toEqual([service, how, []])
    for (const [i, tab] of typists.entries())
      expect(await tab.value('[(twice) (pwd | split / | last)]')).toEqual([(i + 1) * 2, 'sub'])
    await eventually(async () => expect(await (await visitShare()).text()).toBe('calm'))
    if (service === 'shrimp') {
      expect((await stream.result).output).toContain('cut off')
      stream = (await streamer.ready()).start('ticks')
      streams.push(stream)
    }
    const seen = streamer.streamed(stream.id).length
    await until(() => streamer.streamed(stream.id).length > seen)
  }

  streamer.send({ type: 'cancel' })
  await stream.result
  await streamer.text('unshare storm')
  for (const { id } of streams)
    expect(streamer.streamed(id)).toEqual(streamer.streamed(id).map((_, i) => String(i + 1)))
  const marks = readFileSync(`${fleet.dir}/marks`, 'utf8').trim().split('\n')
  expect(new Set(marks).size).toBe(marks.length)
  // Refusing every line would satisfy the checks below.
  expect(marks.length).toBeGreaterThan(results.size / 2)
  for (const [name, { status, output }] of results) {
    if (status === 'ok') expect([output, marks.includes(name)]).toEqual([name, true])
    else expect(output).toMatch(/cut off|^Not run/)
  }
  for (const tab of tabs) {
    const numbers = tab.messages.flatMap(({ seq }) => seq ?? [])
    expect(numbers).toEqual(numbers.map((_, i) => i + 1))
  }
}
