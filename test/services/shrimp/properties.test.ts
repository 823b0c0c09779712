import { expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { disassemble, toBytecode, VM, validateBytecode } from '../../../services/shrimp/reef'
import { OPCODES } from '../../../services/shrimp/reef/opcodes'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { Problem, Stop } from '../../../shared/base/problem'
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

/** The VM and the commands wrap JavaScript's own errors in a Problem, so its type alone proves nothing. */
function expectNoInternalError(problem) {
  expect(problem).toBeInstanceOf(Problem)
  expect(problem.cause).not.toBeInstanceOf(TypeError)
  expect(problem.cause).not.toBeInstanceOf(ReferenceError)
}

test('running any text gives a value, or an error that was written for people', () =>
  holds(
    fc.asyncProperty(soupOf(WORDS, 8), async (text) => {
      const { problem } = await evaluate(`x = [a=1]; y = 2; f = fn a: a end\n${text}`, { folder })
      if (problem) expectNoInternalError(problem)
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
      let bytecode = null
      try {
        bytecode = compile(text).bytecode
      } catch (error) {
        if (!(error instanceof Problem)) throw error
      }
      fc.pre(bytecode !== null)
      // A listing has no source positions.
      const instructions = bytecode.instructions.map(({ span, ...instruction }) => instruction)
      expect(toBytecode(disassemble(bytecode)).instructions).toEqual(instructions)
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

test('any Reef text is valid, or is refused with the lines that are wrong', () =>
  holds(
    fc.property(fc.array(reefLine, { maxLength: 30 }), (pieces) => {
      const text = pieces.join('\n')
      const { errors } = validateBytecode(text)
      for (const { line } of errors) expect(text.split('\n')[line - 1]).toMatch(/\S/)
      const fatal = errors.find(({ message }) => !/^Stack underflow|is not one$/.test(message))
      if (fatal) expect(() => toBytecode(text)).toThrow(`Line ${fatal.line}: `)
      else expect(toBytecode(text).instructions).toBeArray()
    }),
    400,
  ))

const VALID_OPERANDS = {
  none: [''],
  value: ['0', '1', '2', '"s"', 'null'],
  name: ['x', 'y'],
  label: ['.a', '.b'],
  count: ['0', '1', '2'],
  function: ['(x) .a', '() .b'],
  native: ['same', 'same 1'],
}
const instruction = fc
  .constantFrom(...Object.keys(OPCODES))
  .chain((op) => fc.constantFrom(...VALID_OPERANDS[OPCODES[op][0]].map((operand) => `${op} ${operand}`)))
// Each instruction gets its operands, or nearly every program would be refused for underflow before it ran.
const pushes = fc.array(
  fc.constantFrom(
    'PUSH 0',
    'PUSH 1',
    'PUSH "s"',
    'PUSH null',
    'MAKE_ARRAY 0',
    'MAKE_DICT 0',
    'MAKE_FUNCTION () .b',
  ),
  { minLength: 3, maxLength: 3 },
)
const reefBlock = fc.array(fc.tuple(pushes, instruction), { maxLength: 3 }).map((parts) => parts.flat(2))

test('any valid Reef program runs to a value, or to an error that was written for people', () =>
  holds(
    fc.asyncProperty(reefBlock, reefBlock, reefBlock, async (main, a, b) => {
      const bytecode = toBytecode([...main, '.a:', ...a, 'HALT', '.b:', ...b].join('\n'))
      // An endless loop is cancelled at its first pause. PUSH_TRY cannot catch a Stop.
      const signal = AbortSignal.abort(new Stop('Cancelled'))
      try {
        await tasks.run({ signal }, () => new VM(bytecode, { same: (value) => value }).run())
      } catch (problem) {
        expectNoInternalError(problem)
      }
    }),
    1000,
  ))

test('a loop that pops more than it pushes is a stack underflow', async () => {
  const running = new VM(toBytecode('PUSH 1\nPUSH 1\n.a:\nDIV\nJUMP .a')).run()
  await expect(running).rejects.toThrow('Stack underflow')
})
