import { afterEach, expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { guardLoops } from '../../shared/games/guard-loops'
import { LOOP_CHECK } from '../../shared/games/host'
import { Watchdog } from '../../shared/games/player/watchdog'

const run = (code) => new Function(`let n = 0\n${code}\nreturn n`)()
let watchdog = null

/** With a clock that moves on by `stepMs` whenever it is read. */
function watch(stepMs) {
  const heard = []
  let now = 0
  watchdog = new Watchdog(
    () => 3,
    ({ message }) => heard.push(message),
    () => (now += stepMs),
  )
  globalThis[LOOP_CHECK] = watchdog.check
  return heard
}
afterEach(() => {
  watchdog?.close()
  delete globalThis[LOOP_CHECK]
})

test('guarded code does what it did, on the same lines', () => {
  const WRAPS = [
    (body) => `for (let i = 0; i < 3; i++) ${body}`,
    (body) => `for (const i of [1, 2]) {${body}}`,
    (body) => `for (const i in 'ab')\n${body}`,
    (body) => `{let i = 0; while (i++ < 2) ${body}}`,
    (body) => `{let i = 0; do ${body}\nwhile (i++ < 2)}`,
    (body, id) => `a${id}: b${id}: for (const i of [1, 2]) for (;;) { ${body}\ncontinue a${id} }`,
    (body) => `if (n % 2) for (const i of [1]) ${body}\nelse n += 5;`,
    (body) => `{for (const i of '😀é'){${body}}for (const i of [1]){n *= 2}}`,
    (body) => `{[1].map(() => { /* while (x) */ "for (;;)"; ${body} })}`,
  ]
  const programs = fc.tuple(
    fc.array(fc.constantFrom(...WRAPS), { maxLength: 5 }),
    fc.constantFrom('n++;', 'n++\n', ';', '{ n += 2 }', 'for (let j = 0; j < 70; j++) n++\n'),
  )
  watch(0)
  fc.assert(
    fc.property(programs, ([wraps, body]) => {
      const code = wraps.reduce((inner, wrap, id) => wrap(inner, id), body)
      const guarded = guardLoops(code, 'a.ts')
      expect([run(guarded), guarded.split('\n').length]).toEqual([run(code), code.split('\n').length])
    }),
    { seed: 21, numRuns: 200 },
  )
})

test.each([
  ['while (true) {}', 1],
  ['\ndo {} while (1)', 2],
  ['for (;;) {\n  for (let i = 0; i < 200; i++) n++\n}', 1],
  ['for (let i = 0; i < 200; i++) {\n  while (i === 100) n++\n}', 2],
  ['const a = [1]\nfor (const x of a) a.push(x)', 2],
])('the endless loop in %j is named', (code, line) => {
  watch(10)
  expect(() => run(guardLoops(code, 'a.ts'))).toThrow(
    `3 seconds without ending, so the game was stopped\nat a.ts:${line}`,
  )
})

test('catching the error hides nothing', () => {
  const heard = watch(10)
  expect(() => run(guardLoops('for (;;) try {\nfor (;;);\n} catch {}', 'a.ts'))).toThrow('A loop')
  expect(heard[0]).toEndWith('a.ts:2')
})

test('a loop may go on for ever if it gives the page its turns, and one long pause is forgiven', () => {
  const heard = watch(60_000)
  const frames = new Function(guardLoops('(globalThis.made = function* () { for (;;) yield })', 'a.ts'))
  frames()
  const coroutine = globalThis.made()
  for (let frame = 0; frame < 50; frame++) {
    watchdog.rest()
    for (let i = 0; i < 128; i++) coroutine.next()
  }
  delete globalThis.made
  expect(heard).toEqual([])
})

test('types and JSX are read, and a syntax error is left for the bundler', () => {
  expect(guardLoops('for (;;) <T>x', 'a.ts')).toContain('a.ts:1')
  expect(guardLoops('for (;;) f(<p>for</p> as X)', 'a.tsx')).toContain('a.tsx:1')
  expect(guardLoops('while (', 'a.ts')).toBe('while (')
})
