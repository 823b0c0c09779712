// Compiled code must do exactly what the interpreter does.

import { afterEach, expect, spyOn, test } from 'bun:test'
import * as fc from 'fast-check'
import { toBytecode, VM, validateBytecode } from 'nose-pluto/reef'
import { compileFunction } from '../../../services/shrimp/reef/compiler/unit'
import { tuning } from '../../../services/shrimp/reef/handover'
import { load } from '../../../services/shrimp/reef/load'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { Stop } from '../../../shared/base/problem'
import { literal } from '../../../shared/values/print'
import { holds } from '../../support/property'
import { randomReef, randomShrimp } from '../../support/random-programs'
import { scratch } from '../../support/scratch'
import { evaluate, valueFrom } from '../../support/shrimp'
import { seeded } from '../../support/wait'

const USUAL = { ...tuning }
/** Interpreted, compiled from the start, and changing over all the time. */
const TIERS = [{ hotAfter: Infinity }, { hotAfter: 0 }, { hotAfter: 2, stackWords: 150 }]
afterEach(() => void Object.assign(tuning, USUAL))

const folder = scratch()
const seeds = fc.noShrink(fc.noBias(fc.integer({ min: 1, max: 2 ** 30 })))

/** Gives the outcome, once every tier has agreed on it. */
async function inEveryTier(source, run) {
  const outcomes = []
  for (const tier of TIERS) {
    Object.assign(tuning, USUAL, tier)
    outcomes.push(await run(source))
    expect(outcomes.at(-1), source).toEqual(outcomes[0])
  }
  return outcomes[0]
}

async function runShrimp(source) {
  const { raw, error, shown } = await evaluate(source, { folder })
  return { value: error ? undefined : literal(raw), error, shown }
}

async function runReef(source) {
  const logged = []
  let jumps = 0
  const natives = {
    log: (value) => void logged.push(value),
    later: async (value) => value,
    mayJump: () => ++jumps < 40 && jumps % 3 > 0,
  }
  try {
    return { value: await new VM(toBytecode(source), natives).run(), logged }
  } catch (problem) {
    expect(problem.cause, source).toBeUndefined()
    return { error: problem.message, logged }
  }
}

test('random Shrimp gives the same values, output and errors', async () => {
  const outcomes = []
  await holds(
    fc.asyncProperty(seeds, async (seed) => {
      outcomes.push(await inEveryTier(randomShrimp(seeded(seed)), runShrimp))
    }),
    60,
  )
  // Programs that all failed at once would prove nothing.
  expect(outcomes.filter(({ error }) => !error).length).toBeGreaterThan(outcomes.length / 2)
  expect(outcomes.some(({ error }) => error)).toBe(true)
}, 600_000)

test(
  'random Reef does too, and underflows only if the validator said that it might',
  () =>
    holds(
      fc.asyncProperty(seeds, async (seed) => {
        const source = randomReef(seeded(seed))
        const { error } = await inEveryTier(source, runReef)
        if (/underflow/.test(error)) expect(validateBytecode(source).valid).toBe(false)
      }),
      250,
    ),
  600_000,
)

test('every function that Shrimp makes can be compiled', () =>
  holds(
    fc.property(seeds, (seed) => {
      const session = new LocalSession()
      const { natives, globals } = session.shell
      const source = randomShrimp(seeded(seed))
      const { bytecode } = session.within({}, () => session.shell.compile(source))
      const [main, ...functions] = load(bytecode, natives, globals).routines
      expect(main.flow, source).toBeDefined()
      for (const routine of functions) expect(compileFunction(routine), source).toBeFunction()
    }),
    30,
  ))

const DOWN = 'down = fn n: if n = 0: 0 else: 1 + (down (n - 1)) end end'

test.each([
  [`${DOWN}; down 99999`, '99999'],
  [`${DOWN}; try: down 100000 catch e: e.message end`, "'The recursion is too deep'"],
  [
    'odd = fn n: if n = 0: false else: even (n - 1) end end; even = fn n: if n = 0: true else: odd (n - 1) end end; even 150001',
    'false',
  ],
  ['f = fn n: [n] | map f | first end; try: f 1 catch e: e.message end', "'The recursion is too deep'"],
  ['n = 1; for i in (range 1 70): n = n * 2 end; n', String(2n ** 70n)],
  ['f = fn: 1 end; t = 0; for i in (range 1 9): t = t + (f); if i = 5: f = fn: 100 end end end; t', '405'],
  ['f = fn: late end; t = []; for i in (range 1 4): t = t + [(f)]; late = i end; t', "['late' 1 2 3]"],
  [
    'f = fn r: [r.length r.constructor r.source r.0] end; [[length=1] [a] //b// nil] | map f',
    "[[1 nil nil nil] [nil nil nil 'a'] ['r.length' 'r.constructor' 'r.source' 'r.0'] ['r.length' 'r.constructor' 'r.source' 'r.0']]",
  ],
  ['f = fn v: [__proto__=v b=1 2=3] end; f [x=1]', '[__proto__=[x=1] b=1 2=3]'],
])('%s', async (source, value) => expect((await inEveryTier(source, runShrimp)).value).toBe(value), 60_000)

const many = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n')

test.each([
  ['instructions', many(1500, () => 't = t + 1'), 1500],
  ['variables', `${many(1001, (i) => `v${i} = ${i}`)}; t = v1000`, 1000],
  ['labels', many(501, () => 'if n: t = t + 1 end'), 501],
])('a function with too many %s to compile is interpreted', async (_, body, value) => {
  tuning.hotAfter = 0
  const made = spyOn(globalThis, 'Function')
  try {
    expect(await valueFrom(`f = fn n:\nt = 0\n${body}\nt end; f 1`, { folder })).toBe(value)
    expect(made).not.toHaveBeenCalled()
  } finally {
    made.mockRestore()
  }
})

test('a remainder is exact', async () => {
  tuning.hotAfter = 0
  const remainder = (await evaluate('fn a b: a % b end', { folder })).raw
  const number = fc.oneof(
    fc.maxSafeInteger(),
    fc.integer(),
    fc.double({ min: -1e12, max: 1e12, noNaN: true }),
  )
  await holds(
    fc.asyncProperty(number, number, async (a, b) => b === 0 || Object.is(await remainder(a, b), a % b)),
    3000,
  )
})

test("a user's names and strings never reach the generated source", async () => {
  tuning.hotAfter = 0
  const made = spyOn(globalThis, 'Function')
  try {
    const source = `zebra = fn yak='quagga': r = ['gnu"]'=1 okapi=yak]; 'ibex */ $r.okapi' end; for emu in [1 2]: zebra end; zebra`
    expect(await valueFrom(source, { folder })).toBe('ibex */ quagga')
    const written = made.mock.calls.flat().join('\n')
    expect(written).toContain('closure')
    expect(written).not.toMatch(/zebra|yak|quagga|gnu|okapi|ibex|emu/)
  } finally {
    made.mockRestore()
  }
})

test.each([
  'while true: end',
  'f = fn: f end; f',
  'f = fn: g end; g = fn: f end; f',
  'f = fn n: if n = 0: 0 else: (f (n - 1)) + (f (n - 1)) end end; f 200',
  'while true: try: while true: end catch: end end',
])('Ctrl-C stops compiled code: %s', async (source) => {
  const controller = new AbortController()
  setTimeout(() => controller.abort(new Stop('Cancelled')), 30)
  expect((await evaluate(source, { folder, signal: controller.signal })).error).toContain('Cancelled')
})
