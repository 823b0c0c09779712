import { expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { disassemble, toBytecode, VM, validateBytecode } from '../../../services/shrimp/reef'
import { OPCODES } from '../../../services/shrimp/reef/opcodes'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { Problem } from '../../../shared/base/problem'
import { tasks } from '../../../shared/shell/task'
import { literal } from '../../../shared/values/print'
import { anyText, holds, soupOf } from '../../support/property'
import { scratch } from '../../support/scratch'
import { evaluate } from '../../support/shrimp'

const WORDS =
  `x y f 1 2.5 -3 007 a.txt x.a $x _ = == < + - * / % | ; \n ( ) [ ] [=] , : ' " ‘ $( a= fn if elsif else end for in try catch
  break return throw and or not nil true echo where map sum //a// # 💎 --all \\ > &&`.split(/ +/)
const source = fc.oneof({ weight: 6, arbitrary: soupOf(WORDS) }, anyText)
const folder = scratch()

function compile(text) {
  const session = new LocalSession()
  return session.within({}, () => session.shell.compile(text))
}

test('any text compiles, or gives an error that says where', () =>
  holds(
    fc.property(source, (text) => {
      try {
        expect(compile(text).bytecode.instructions.at(-1).op).toBe('HALT')
      } catch (error) {
        if (!(error instanceof Problem)) throw error
        expect(error.place.from).toBeWithin(0, text.length + 1)
      }
    }),
    3000,
  ))

test('running any text never shows a fault of JavaScript', () =>
  holds(
    fc.asyncProperty(soupOf(WORDS, 8), async (text) => {
      expect(
        (await evaluate(`x = [a=1]; y = 2; f = fn a: a end\n${text}`, { folder })).error ?? '',
      ).not.toMatch(/undefined is not|is not an object|TypeError|evaluating '|stack is empty/)
    }),
    2000,
  ))

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, true, false),
    fc.integer(),
    fc.double({ noNaN: true, min: -1e300, max: 1e300 }).filter((number) => !Object.is(number, -0)),
    fc.bigInt({ min: 2n ** 54n, max: 2n ** 90n }),
    anyText,
    fc.array(tie('value'), { maxLength: 4 }),
    fc.dictionary(anyText, tie('value'), { maxKeys: 4, noNullPrototype: true }),
  ),
}))

test('a printed value reads back equal', () =>
  holds(
    fc.asyncProperty(value, async (original) => {
      const { raw, error } = await evaluate(`x = ${literal(original)}`, { folder })
      expect(error ?? raw).toEqual(original)
    }),
    600,
  ))

test('the disassembly of compiled Shrimp reassembles', () =>
  holds(
    fc.property(soupOf(WORDS, 7), (text) => {
      let listing = ''
      try {
        listing = disassemble({ instructions: compile(text).bytecode.instructions })
      } catch (error) {
        fc.pre(!(error instanceof Problem))
      }
      expect(disassemble(toBytecode(listing))).toBe(listing)
    }),
  ))

const operands = [
  '',
  '',
  '1',
  '0',
  '2',
  'x',
  '.a',
  '.b',
  '"s"',
  'null',
  '(x) .a',
  '() .b',
  '#1',
  '-1',
  '99999999999',
  '(',
  '"',
]
const reefLine = fc.oneof(
  fc.constantFrom('.a:', '.b:'),
  ...Array(5).fill(
    fc
      .tuple(fc.constantFrom(...Object.keys(OPCODES)), fc.constantFrom(...operands))
      .map((parts) => parts.join(' ')),
  ),
  anyText,
)

test('Reef text is valid and runs to a value or a plain error, or is refused with a line', () =>
  holds(
    fc.asyncProperty(fc.array(reefLine, { maxLength: 30 }), async (lines) => {
      const { errors } = validateBytecode(lines.join('\n'))
      for (const { line } of errors) expect(line).toBeGreaterThan(0)
      const text = [
        ...lines.filter((line) => !line.startsWith('.') && validateBytecode(`${line}\n.a:\n.b:`).valid),
      ]
        .flatMap((line, i) => (i === 3 ? ['.a:', line] : line))
        .concat('.b:')
        .join('\n')
      fc.pre(validateBytecode(text).valid)
      const running = tasks.run({ signal: AbortSignal.timeout(5) }, () =>
        Promise.try(() => new VM(toBytecode(text)).run()),
      )
      const error = await running.then(
        () => undefined,
        (thrown) => thrown,
      )
      if (error && !(error instanceof Problem) && error.name !== 'TimeoutError') throw error
    }),
    400,
  ))
