import { expect, test } from 'bun:test'
import { disassemble, toBytecode, VM, validateBytecode } from 'nose-pluto/reef'
import { OPCODES } from '../../../services/shrimp/reef/opcodes'

const natives = {
  twice: (n) => n * 2,
  later: async (n) => n + 1,
  each: async (list, visit) => {
    for (const item of list) await visit(item)
  },
}
const boxed = (source) =>
  new VM(toBytecode(typeof source === 'string' ? source.replaceAll(' / ', '\n') : source), natives).run()
const run = async (source) => (await boxed(source)).value
const CALL = (positional, named = 0) => `PUSH ${positional} / PUSH ${named} / CALL`

const PROGRAMS = [
  ['PUSH 1 / PUSH 2 / POP', 1],
  ['PUSH 2 / DUP / MUL', 4],
  ['PUSH -0 / PUSH 1e999 / LT', true],
  ['PUSH "a ; b" ; a comment', 'a ; b'],
  ['PUSH 1 / STORE My_x / LOAD My_x', 1],
  ['TRY_LOAD nope', 'nope'],
  ['PUSH null / STORE x / TRY_LOAD x', null],
  ['PUSH 1 / LET x / LOAD x', 1],
  ['PUSH null / PUSH 2 / ADD', 2],
  ['PUSH 5 / PUSH 2 / SUB', 3],
  ['PUSH 5 / PUSH 2 / DIV', 2.5],
  ['PUSH 5 / PUSH 2 / MOD', 1],
  ['PUSH 1 / MAKE_ARRAY 1 / PUSH 1 / MAKE_ARRAY 1 / EQ', true],
  ['PUSH 1 / PUSH "1" / NEQ', true],
  ['PUSH 1 / PUSH 2 / LT', true],
  ['PUSH 1 / PUSH 2 / GT', false],
  ['PUSH 2 / PUSH 2 / LTE', true],
  ['PUSH 1 / PUSH 2 / GTE', false],
  ['PUSH 0 / NOT', false],
  ['JUMP .a / PUSH 1 / HALT / .a: / PUSH 2', 2],
  ['PUSH null / JUMP_IF_FALSE .a / PUSH 1 / HALT / .a: / PUSH 2', 2],
  ['PUSH 0 / JUMP_IF_TRUE .a / PUSH 1 / HALT / .a: / PUSH 2', 2],
  ['PUSH_TRY .c / PUSH "oops" / THROW / .c: / HALT', 'oops'],
  ['PUSH_TRY .c / PUSH 1 / POP_TRY / HALT / .c: / PUSH 2', 1],
  ['HALT', null],
  [
    `MAKE_FUNCTION (x y) .f / PUSH 9 / PUSH "x" / PUSH 10 / ${CALL(1, 1)} / HALT / .f: / LOAD x / LOAD y / SUB / RETURN`,
    1,
  ],
  [`PUSH 5 / STORE x / MAKE_FUNCTION (x) .f / ${CALL(0)} / HALT / .f: / LOAD x / RETURN`, null],
  [`MAKE_FUNCTION (x=7) .f / ${CALL(0)} / HALT / .f: / LOAD x / RETURN`, 7],
  ['MAKE_FUNCTION () #4 / STORE f / TRY_CALL f / HALT / PUSH 42 / RETURN', 42],
  ['PUSH null / STORE x / TRY_CALL x', null],
  ['TRY_CALL nope', 'nope'],
  [
    `MAKE_FUNCTION (n) .f / STORE f / LOAD f / PUSH 500000 / ${CALL(1)} / HALT / .f: / LOAD n / PUSH 0 / EQ / JUMP_IF_TRUE .z / LOAD f / LOAD n / PUSH 1 / SUB / PUSH 1 / PUSH 0 / TAIL_CALL / .z: / PUSH "done" / RETURN`,
    'done',
  ],
  ['PUSH 4 / CALL_NATIVE twice', 8],
  ['PUSH 4 / CALL_NATIVE later', 5],
  [`TRY_LOAD twice / PUSH 4 / ${CALL(1)}`, 8],
  [`TRY_LOAD later / PUSH 4 / ${CALL(1)}`, 5],
  // The validator refuses these two, but the first release ran them.
  ['PUSH true / JUMP_IF_FALSE .a / PUSH 1 / .a: / POP / PUSH 5', 5],
  ['PUSH 1 / STORE 9 / LOAD 9', 1],
  [
    `MAKE_FUNCTION () .loop / ${CALL(0)} / PUSH "after" / HALT / .loop: / MAKE_FUNCTION () .block / ${CALL(0)} / JUMP .loop / .block: / BREAK`,
    'after',
  ],
  ['PUSH 7 / PUSH 8 / MAKE_ARRAY 2 / PUSH 1 / ARRAY_GET', 8],
  ['PUSH 7 / MAKE_ARRAY 1 / DUP / PUSH 0 / PUSH 9 / ARRAY_SET / PUSH 0 / ARRAY_GET', 9],
  ['MAKE_ARRAY 0 / DUP / PUSH 1 / ARRAY_PUSH / ARRAY_LEN', 1],
  ['PUSH "a" / PUSH 1 / MAKE_DICT 1 / PUSH "a" / DICT_GET', 1],
  ['MAKE_DICT 0 / DUP / PUSH "__proto__" / PUSH 1 / DICT_SET / DICT_LEN', 1],
  ['MAKE_DICT 0 / PUSH "constructor" / DICT_HAS', false],
]

test.each(PROGRAMS)('%s', async (source, value) => expect(await run(source)).toEqual(value))

test('NEXT takes items from a stream until it ends', async () => {
  const { Stream } = await import('../../../shared/values/stream')
  const source = 'CALL_NATIVE items\nSTORE s\nPUSH 0\n.again:\nLOAD s\nNEXT .done\nADD\nJUMP .again\n.done:'
  expect((await new VM(toBytecode(source), { items: () => Stream.of([1, 2, 3]) }).run()).value).toBe(6)
})

test('every opcode has a test', () => {
  const used = new Set([...PROGRAMS.flatMap(([source]) => source.split(' ')), 'NEXT'])
  expect(Object.keys(OPCODES).filter((name) => !used.has(name))).toEqual([])
})

test.each([
  ['LOAD nope', /nope/],
  ['LOAD constructor', /constructor/],
  ['CALL_NATIVE toString', /toString/],
  ['PUSH 1 / RETURN', /RETURN|function/],
  ['PUSH 1 / PUSH 0 / DIV', /zero/],
  ['PUSH "loose" / THROW', /loose/],
  ['ADD', /stack/i],
  ['PUSH false / JUMP_IF_FALSE .a / PUSH 1 / .a: / POP / PUSH 5 / HALT', /Stack underflow: POP/],
  ['PUSH 1 / PUSH 2 / CALL_NATIVE twice / ADD', /Stack underflow/],
  [`PUSH 1 / ${CALL(0)}`, /function/],
])('%s fails', (source, message) => expect(Promise.try(run, source)).rejects.toThrow(message))

test('results are boxed', async () => {
  expect(await boxed('PUSH "k" / PUSH true / MAKE_ARRAY 1 / MAKE_DICT 1')).toEqual({
    type: 'dict',
    value: new Map([['k', { type: 'array', value: [{ type: 'boolean', value: true }] }]]),
  })
  expect((await boxed('MAKE_FUNCTION () .f / HALT / .f: / RETURN')).type).toBe('function')
})

test('a result may hold one array many times over, but not itself', async () => {
  expect(await run(`PUSH 1${' / DUP / MAKE_ARRAY 2'.repeat(60)}`)).toHaveLength(2)
  await expect(run('MAKE_ARRAY 0 / DUP / DUP / ARRAY_PUSH')).rejects.toThrow('contains itself')
})

test('a long line is read whole, and in linear time', async () => {
  expect(await run(`PUSH "${'a;'.repeat(2_000_000)}"`)).toHaveLength(4_000_000)
  const before = process.cpuUsage()
  expect(validateBytecode(`PUSH "${'\\"'.repeat(200_000)}`).errors[0].message).toContain('is not a value')
  expect(process.cpuUsage(before).user / 1e6).toBeLessThan(10)
})

test('a regex crosses the boundary as one', async () => {
  expect(await boxed([['PUSH', /a+/i]])).toEqual({ type: 'regex', value: /a+/i })
})

test('tuples are source too', async () => {
  expect(
    await run([
      ['MAKE_FUNCTION', ['x'], '.body'],
      ['STORE', 'f'],
      ['TRY_CALL', 'f'],
      ['HALT'],
      ['.body:'],
      ['PUSH', 42],
      ['RETURN'],
    ]),
  ).toBe(42)
})

test('a native can call a function, and wait for it', async () => {
  const source =
    'PUSH 0 / STORE t / PUSH 1 / PUSH 2 / MAKE_ARRAY 2 / MAKE_FUNCTION (x) .f / CALL_NATIVE each / LOAD t / HALT / .f: / LOAD t / LOAD x / ADD / STORE t / PUSH null / RETURN'
  expect(await run(source)).toBe(3)
})

test('the validator gives each error with its line', () => {
  const { valid, errors } = validateBytecode('PUSH 1\nPUHS 2\nJUMP .nowhere\nPOP 1\nSTORE')
  expect(valid).toBe(false)
  expect(errors.map(({ line }) => line)).toEqual([2, 3, 4, 5])
  expect(validateBytecode('PUSH 1').valid).toBe(true)
})

test.each([
  ['PUSH false / JUMP_IF_FALSE .a / PUSH 1 / .a: / POP / PUSH 5 / HALT', [5]],
  ['PUSH 1 / PUSH 1 / .a: / DIV / JUMP .a', [4]],
  ['PUSH 1 / MAKE_FUNCTION () .f / HALT / .f: / POP', [5]],
  [`PUSH 1 / ${CALL(1)}`, [4]],
  ['PUSH 1 / STORE 9 / TRY_CALL 123 / LOAD #4 / LOAD .a', [2, 3, 4, 5]],
  ['MAKE_FUNCTION (x x) .f / .f:', [1]],
  ['PUSH 1 / STORE "9" / LOAD 💎 / LOAD _a#1', []],
  ['.a: / PUSH 1 / DUP / JUMP_IF_TRUE .a / POP', []],
])('the validator finds in %s the lines %p', (source, lines) => {
  expect(validateBytecode(source.replaceAll(' / ', '\n')).errors.map(({ line }) => line)).toEqual(lines)
})

test.each(PROGRAMS)('disassembly reassembles: %s', (source) => {
  const bytecode = toBytecode(source.replaceAll(' / ', '\n'))
  expect(toBytecode(disassemble(bytecode)).instructions).toEqual(bytecode.instructions)
})
