import { expect, test } from 'bun:test'
import { BackOff } from '../../shared/base/back-off'
import { exportedValue } from '../../shared/base/exports'
import { Queue } from '../../shared/base/queue'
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
