import { expect, test } from 'bun:test'
import { chmodSync } from 'node:fs'
import { BackOff } from '../../shared/base/back-off'
import { exportedValue } from '../../shared/base/exports'
import { writeAtomic } from '../../shared/base/files'
import { processTree } from '../../shared/base/processes'
import { Queue } from '../../shared/base/queue'
import { run } from '../../shared/base/run'
import { persistently } from '../../shared/fleet/redis'
import { scratch } from '../support/scratch'

test('a queue runs one piece at a time, and goes on after a failure', async () => {
  const [queue, gate, order] = [new Queue(), Promise.withResolvers(), []]
  const results = Promise.allSettled([
    queue.run(() => gate.promise.then(() => order.push('slow'))),
    queue.run(() => Promise.reject('broken')),
    queue.run(() => order.push('quick')),
  ])
  setImmediate(gate.resolve)
  await queue.finished()
  expect(order).toEqual(['slow', 'quick'])
  expect((await results).map(({ value, reason }) => value ?? reason)).toEqual([1, 'broken', 2])
})

test('a back-off doubles up to its limit, and starts again after a reset', () => {
  const backOff = new BackOff(100, 500)
  const waits = Array.from({ length: 2000 }, () => backOff.next())
  backOff.reset()
  expect([...waits.slice(0, 4), waits.at(-1), backOff.next()]).toEqual([100, 200, 400, 500, 500, 100])
})

const scheduleIn = (source, name = 'job.ts') =>
  exportedValue(`${scratch({ [name]: source })}/${name}`, 'schedule')

test.each([
  [`/*\nexport const schedule = 'old'\n*/\nexport const schedule = 'new'`, 'new'],
  [`/*\nexport const schedule = 'old'\n*/`, undefined],
  ["const help = `\nexport const schedule = 'text'\n`", undefined],
  [`\ufeffexport const a = 1, schedule: string | null =\r\n  "it's" as const`, "it's"],
  [`export const schedule = '0 ' + hour()`, undefined],
  [`const schedule = 'private'`, undefined],
  [`export const schedule = true`, true],
])('the export in %j', (source, value) => expect(scheduleIn(source)).toBe(value))

test('exports are read beside JSX, and a syntax error or a missing file is told apart', () => {
  expect(scheduleIn(`export const schedule = '@daily'\nexport default () => <p />`, 'a.tsx')).toBe('@daily')
  expect(() => scheduleIn(`export const schedule = '@daily'\nfunction (`)).toThrow('Syntax error in')
  expect(exportedValue(`${scratch()}/none.ts`, 'schedule')).toBeUndefined()
})

test('a private file is private while it is being replaced too', async () => {
  const path = `${scratch({ '.env': 'A=1' })}/.env`
  chmodSync(path, 0o600)
  await writeAtomic(path, async (file) => expect((await file.stat()).mode & 0o077).toBe(0))
})

test.if(process.platform === 'linux')('a process’s tree has what its other threads started', async () => {
  const folder = scratch({
    'main.ts': `new Worker(import.meta.resolve('./worker.ts')); await Bun.sleep(60_000)`,
    'worker.ts': `const child = Bun.spawn(['sleep', '60']); console.log(String(child.pid)); await child.exited`,
  })
  await using parent = Bun.spawn([process.execPath, `${folder}/main.ts`])
  const pid = Number(Buffer.from((await parent.stdout.getReader().read()).value).toString())
  const tree = processTree(parent.pid)
  process.kill(pid)
  expect(tree).toEqual([parent.pid, pid])
})

test('work on Redis is tried again after a lost connection, and not after a mistake of its own', async () => {
  const failures = [new Error('Connection is closed.'), new SyntaxError('Not JSON')]
  const work = async () => {
    if (failures.length > 0) throw failures.shift()
  }
  await expect(persistently({ status: 'ready' }, work)).rejects.toThrow('Not JSON')
})

test('a wall stands while its file cannot be read, and the failure is not remembered', async () => {
  const state = scratch({ 'projects/app/wall.json': '{"version":1,"isOn":true,"allow":["/srv"]}' })
  const code = `import { closeSync, openSync } from 'node:fs'
    import { wallOf } from ${JSON.stringify(import.meta.resolve('../../shared/projects/wall'))}
    wallOf('other')
    const held = []
    try { for (;;) held.push(openSync('/dev/null')) } catch {}
    const without = wallOf('app')
    for (const file of held) closeSync(file)
    console.log(JSON.stringify([without, wallOf('app')]))`
  const command = ['sh', '-c', 'ulimit -n 200; exec "$0" -e "$1"', process.execPath, code]
  expect(JSON.parse((await run(command, { env: { NOSE_STATE: state } })).output)).toEqual([
    { isOn: true, allow: [] },
    { isOn: true, allow: ['/srv'] },
  ])
})
