import { expect, test } from 'bun:test'
import { readFileSync, rmSync, statSync, truncateSync } from 'node:fs'
import { useFleet } from '../support/fleet'
import { eventually, until } from '../support/wait'

const fleet = useFleet({}, '--second-gateway')

test('a tab moves from one gateway to the other', async () => {
  const { Client } = await import('../support/client')
  const at = (name) => `ws+unix://${fleet.state(`run/web/${name}.sock`)}:`
  const tab = await new Client(at('gateway'), { headers: { authorization: `Bearer ${fleet.token}` } }).ready()
  const { id, result } = tab.start('x = 1; for i in (range 1 40): print i; sleep 0.01 end; x')
  await until(() => tab.streamed(id).length > 2)
  tab.url = at('gateway-2')
  tab.socket.close()
  expect((await result).output).toBe('1')
  expect(tab.streamed(id)).toEqual(Array.from({ length: 40 }, (_, i) => String(i + 1)))
  tab.close()
})

test('a service that hangs is restarted without anyone asking, and apps serve meanwhile', async () => {
  const names = ['gateway', 'gateway-2', 'shrimp', 'tunnel', 'redis']
  const pids = await Promise.all(names.map((name) => fleet.pidOf(name)))
  for (const pid of pids) process.kill(pid, 'SIGSTOP')
  fleet.write({ 'cold/index.ts': `export default () => 'started alone'` })
  expect(await fleet.page('cold')).toBe('started alone')
  await until(
    async () =>
      (await fleet.launcher('/status')).services.every(
        ({ pid, state }) => state === 'up' && !pids.includes(pid),
      ),
    40_000,
  )
  await fleet.healthy()
})

const redisFiles = () => [
  ...new Bun.Glob('**/*.{aof,rdb}').scanSync({ cwd: fleet.state('redis'), absolute: true }),
]

test.each([
  ['deleted', (file) => rmSync(file)],
  ['cut short', (file) => truncateSync(file, Math.max(0, statSync(file).size - 7))],
])('with Redis’s data %s, the fleet starts by itself, and only sessions are gone', async (_, damage) => {
  const tab = await fleet.client()
  await tab.run("gone = 1; 'kept' | save -f kept.txt", { remember: true })
  const pid = await fleet.pidOf('redis')
  process.kill(pid, 'SIGSTOP')
  for (const file of redisFiles()) damage(file)
  process.kill(pid, 'SIGKILL')
  await tab.next('session:start', (message) => message !== tab.messages[0])
  await fleet.healthy()
  expect(await tab.value('cat kept.txt')).toBe('kept')
  expect(await (await fleet.client()).value('history 1')).toEqual([expect.stringContaining('kept.txt')])
})

test('a kill during a write leaves the old file', async () => {
  fleet.write({ 'root/precious.txt': 'old' })
  const tab = await fleet.client()
  const { result } = tab.start('range 1 100000000000 | save -f precious.txt')
  await until(() => [...new Bun.Glob('.nose-*.tmp').scanSync({ cwd: `${fleet.dir}/root`, dot: true })].length)
  await fleet.kill('shrimp')
  expect([(await result).output, readFileSync(`${fleet.dir}/root/precious.txt`, 'utf8')]).toEqual([
    expect.stringContaining('cut off'),
    'old',
  ])
})

test('a question to a service outlasts a slow answer, but not the service', async () => {
  const startingIn = (ms) => `console.log('starting'); await Bun.sleep(${ms}); export default () => 'up'`
  fleet.write({ 'slow/index.ts': startingIn(12_000), 'never/index.ts': startingIn(1e6) })
  const tab = await fleet.client()
  expect(await tab.text('restart slow')).toBe('Restarted slow')
  const { result } = tab.start('restart never')
  const other = await fleet.client()
  await until(async () => (await other.text('logs never')).includes('starting'))
  await fleet.kill('webapps')
  await until(() => Bun.peek.status(result) === 'fulfilled', 40_000)
  expect((await result).output).toContain('The webapps service is not answering')
})

test('services, restart and logs work from the terminal', async () => {
  const tab = await fleet.client()
  expect(await tab.value('services | select name state | where state != up')).toEqual([
    { name: 'mdns', state: 'off' },
  ])
  const before = await fleet.pidOf('webapps')
  expect(await tab.text('restart webapps')).toBe('Restarted webapps')
  expect(await fleet.pidOf('webapps')).not.toBe(before)
  await eventually(async () =>
    expect(await tab.value('logs webapps lines=2')).toEqual([
      expect.stringContaining('Stopping'),
      expect.stringContaining('Started'),
    ]),
  )
  expect(await tab.text('restart shrimp')).toBe('Restarting shrimp')
  expect(await tab.error('restart redis')).toContain('nose restart redis')
})
