// Appends share an array, and some commands have shortcuts. A program must not be able to tell.

import { afterEach, expect, spyOn, test } from 'bun:test'
import * as fc from 'fast-check'
import { tuning } from '../../../services/shrimp/reef/handover'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { literal } from '../../../shared/values/print'
import { holds } from '../../support/property'
import { scratch } from '../../support/scratch'
import { evaluate, valueFrom } from '../../support/shrimp'

const USUAL = { ...tuning }
afterEach(() => void Object.assign(tuning, USUAL))
const folder = scratch()

/** Each statement, with what it does to variables that hold lists which never change. */
const STATEMENTS = {
  'a = a + [i]': (v) => (v.a = [...v.a, v.i]),
  'a = a | append i': (v) => (v.a = [...v.a, v.i]),
  'b = append b 0': (v) => (v.b = [...v.b, 0]),
  'b = a + [7] + [8]': (v) => (v.b = [...v.a, 7, 8]),
  'b = a + []': (v) => (v.b = v.a),
  'b = a': (v) => (v.b = v.a),
  'a = b': (v) => (v.a = v.b),
  'a = a + [(length a) (a | last) a.0]': (v) => (v.a = [...v.a, v.a.length, v.a.at(-1), v.a[0]]),
  'a = a + [(length (push 5))]': (v) => (v.a = [...v.a, v.a.length + 1]),
  'push i': (v) => (v.a = [...v.a, v.i]),
  'b = push 6': (v) => (v.b = v.a = [...v.a, 6]),
  '[3 4] | each push': (v) => (v.a = [...v.a, 3, 4]),
  'a = plus a i': (v) => (v.a = [...v.a, v.i]),
  'b = plus (plus a 1) 2': (v) => (v.b = [...v.a, 1, 2]),
  'a = add a i': (v) => (v.a = [...v.a, v.i]),
  'b = [3 4] | reduce add a': (v) => (v.b = [...v.a, 3, 4]),
  'b = a | slice -3 9': (v) => (v.b = v.a.slice(-3, 9)),
  'a = a | skip 0': () => {},
  'seen = seen + [(a = b) (a != [1 1])]': (v) => v.seen.push(`${v.a}` === `${v.b}`, `${v.a}` !== '1,1'),
  'b = plus item=9 list=a': (v) => (v.b = [...v.a, 9]),
  'b = [3 4] | reduce plus a': (v) => (v.b = [...v.a, 3, 4]),
  'seen = seen + ([3 4] | map fn x: plus a x end)': (v) => v.seen.push([...v.a, 3], [...v.a, 4]),
  'seen = seen + [((fn f: f a end) (ref reverse))]': (v) => v.seen.push(v.a.toReversed()),
  'seen = seen + [((fn l: fn: l end end) a | call)]': (v) => v.seen.push(v.a),
  'seen = seen + [a]': (v) => v.seen.push(v.a),
  'seen = seen | append b': (v) => v.seen.push(v.b),
  'seen = seen + [[l=a]]': (v) => v.seen.push({ l: v.a }),
  'seen = seen + [(b | get (length b))]': (v) => v.seen.push(null),
  'for x in b: b = b + [x]; if (length b) > 9: break end end': (v) => {
    for (const x of v.b) {
      v.b = [...v.b, x]
      if (v.b.length > 9) break
    }
  },
}

test(
  'lists stay values, whatever appends to them',
  () =>
    holds(
      fc.asyncProperty(
        fc.array(fc.constantFrom(...Object.keys(STATEMENTS)), { maxLength: 7 }),
        fc.constantFrom(0, 1, Infinity),
        fc.boolean(),
        async (lines, hotAfter, isInFunction) => {
          tuning.hotAfter = hotAfter
          const model = { a: [1], b: [2], seen: [], i: 0 }
          for (model.i = 1; model.i <= 3; model.i++) for (const line of lines) STATEMENTS[line](model)
          const body = `a = [1]; b = [2]; seen = []; push = fn x: a = a + [x] end
          plus = fn list item: list + [item] end; call = fn f: f end; add = fn l x: l | append x end
          for i in [1 2 3]:\n${lines.join('\n')}\nend\n[a b seen]`
          const source = isInFunction ? `f = fn:\n${body}\nend; f` : body
          expect(await valueFrom(source, { folder })).toEqual([model.a, model.b, model.seen])
        },
      ),
      200,
    ),
  600_000,
)

test.each([
  'for i in (range 1 500): l = l + [i] end',
  'for i in (range 1 500): l = l | append i end',
  'while (length l) < 500: l = append l ((l | last) + (l | get -1) - l.0) end',
  'push = fn x: l = l + [x] end; for i in (range 1 500): push i end',
  'plus = fn list x: list + [x] end; for i in (range 1 500): l = plus l i end',
  'build = fn list n: if n = 0: list else: build (list + [n]) (n - 1) end end; l = build l 500',
  'add = fn list x: list | append x end; for i in (range 1 500): l = add l i end',
  'l = range 1 500 | reduce (fn list x: list | append x end) []',
  'for i in (range 1 500): if l != [0]: l = l + [i] end end',
  'range 1 500 | each fn x: l = l + [x] end',
  'l = range 1 500 | reduce (fn list x: list + [x] end) []',
  'for i in (range 1 500): l = l + [(l | get (i - (length l)))] end',
  'f = fn: own = []; for i in (range 1 500): own = own + [i] end; own end; l = f',
])('copies the list only a few times: %s', async (loop) => {
  const copies = spyOn(Array.prototype, 'concat')
  try {
    expect(await valueFrom(`l = []; ${loop}; length l`, { folder })).toBe(500)
    expect(copies.mock.calls.length).toBeLessThan(20)
  } finally {
    copies.mockRestore()
  }
})

test('a list that a line gave is not changed by the next', async () => {
  const session = new LocalSession()
  await evaluate('l = []; l = l + [1]; l = l + [2]; nil', { folder, session })
  const before = session.shell.globals.get('l')
  expect(await valueFrom('l = l + [3]', { folder, session })).toEqual([1, 2, 3])
  expect(before).toEqual([1, 2])
})

const INPUTS = [
  '[]',
  '[a b c]',
  '[[x=1] [x=2]]',
  '[[1=a] [1=b]]',
  '[x=1 y=[z=2]]',
  '[b=1 2=2]',
  "'a b'",
  "'💎 b'",
  '5',
  'nil',
  '//a//',
]
const KEYS = [
  '0',
  '1',
  '-1',
  '9',
  '-9',
  '1.5',
  '1.0',
  '(1)',
  'x',
  'y.z',
  'nope',
  '__proto__',
  "' '",
  'nil',
  'true',
  '[1]',
  '-x',
]
const CALLS = [
  ...[
    'length',
    'first',
    'last',
    'upcase',
    'trim',
    'keys',
    'reverse',
    'sum',
    'type',
    'join',
    'uniq',
    'number',
  ],
  ...['get', 'append', 'split', 'join', 'skip', 'slice'].flatMap((name) =>
    KEYS.map((key) => `${name} ${key}`),
  ),
  ...KEYS.flatMap((key) => [`slice 1 ${key}`, `set ${key} 4`, `replace ${key} 1.50`]),
]

test(
  'a plain call of a built-in gives what a call that is bound in full does',
  () =>
    holds(
      fc.asyncProperty(fc.constantFrom(...INPUTS), fc.constantFrom(...CALLS), async (input, call) => {
        const outcome = async (code) => {
          const { raw, problem } = await evaluate(`v = ${input}; ${code}`, { folder })
          return problem?.message ?? literal(raw)
        }
        // An input that is placed with _ takes no quick way.
        const full = await outcome(`v | ${call.replace(/ |$/, ' _ ')}`)
        expect(await outcome(`v | ${call}`)).toBe(full)
        expect(await outcome(call.replace(/ |$/, ' v '))).toBe(full)
      }),
      300,
    ),
  600_000,
)

test.each(['1 3', '3 1', '-1 1', '2 2', '1 2.5', '0.5 2', '1 (nil)', '(1) (-1)'])(
  'range %s gives the same by its shortcut',
  async (ends) => {
    const outcome = async (source) => {
      const { raw, problem } = await evaluate(source, { folder })
      return problem?.message ?? raw
    }
    const full = await outcome(`f = ref range; f ${ends}`)
    expect(await outcome(`range ${ends}`)).toEqual(full)
    expect(await outcome(ends.replace(' ', ' | range '))).toEqual(full)
  },
)
