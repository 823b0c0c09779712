// Any text is refused by line, or disassembles to the same program. A valid one never underflows.

import { doesNotMatch, equal, ok } from 'node:assert/strict'
import { disassemble, toBytecode, VM, validateBytecode } from '../../../services/shrimp/reef'
import { tuning } from '../../../services/shrimp/reef/handover'
import { OPCODES } from '../../../services/shrimp/reef/opcodes'
import { Stop } from '../../../shared/base/problem'
import { tasks } from '../../../shared/shell/task'
import { attempt, checkMessage } from '../clear'
import { mutateText } from '../mutate'

const samples = [
  'MAKE_FUNCTION (x by=2 s="a b") .times|PUSH 21|PUSH 1 ; one|PUSH 0|CALL|CALL_NATIVE same 1|HALT|.times:|LOAD x|LOAD by|MUL|RETURN',
  'PUSH 0|STORE i|.top:|LOAD i|PUSH 1.5|ADD|DUP|STORE i|PUSH 9|LT|JUMP_IF_TRUE .top|TRY_LOAD i|HALT',
  "PUSH_TRY .caught|PUSH 'it\\'s; here'|THROW|POP_TRY|.caught:|PUSH null|MAKE_DICT 1|DUP|DICT_LEN|MAKE_ARRAY 2|HALT",
  'MAKE_ARRAY 0|STORE l|LOAD l|PUSH [1,{"a":2}]|ARRAY_PUSH|MAKE_FUNCTION () #9|STORE "f"|TRY_CALL f|HALT|LOAD l|RETURN',
].map((lines) => `${lines.replaceAll('|', '\n')}\n`)
const words = [
  ...Object.keys(OPCODES).flatMap((op) => [op, `\n${op}\n`]),
  ...'( ) [ ] { } = ; . : .top #0 0 2 999999999 9007199254740993 -0 null l x'.split(' '),
]

export const make = (random) => mutateText(random, { samples, words, longest: 200_000 })

/** An endless loop is cancelled at a pause. */
function run(bytecode, hotAfter) {
  tuning.hotAfter = hotAfter
  const patience = new AbortController()
  const timer = setTimeout(() => patience.abort(new Stop('Cancelled')), 20)
  const vm = new VM(bytecode, { same: (value) => value })
  return attempt(() => tasks.run({ signal: patience.signal }, () => vm.run())).finally(() =>
    clearTimeout(timer),
  )
}

export async function check(text) {
  const { valid, errors } = validateBytecode(text)
  for (const { message } of errors) checkMessage(message)
  const { result: bytecode } = await attempt(() => toBytecode(text))
  ok(bytecode || !valid, 'It is valid, but does not assemble')
  if (!bytecode) return false
  const { result: listing } = await attempt(() => disassemble(bytecode))
  // Compared as text, since JSON has no -0 or Infinity for a constant array to hold.
  if (listing) equal(disassemble(toBytecode(listing)), listing)
  const outcomes = [await run(bytecode, Infinity), await run(toBytecode(text), 0)]
  if (outcomes.some(({ problem }) => problem instanceof Stop)) return valid
  const [interpreted, compiled] = outcomes.map(
    ({ result, problem }) => problem?.message ?? Bun.inspect(result, { depth: 9 }),
  )
  equal(compiled, interpreted)
  if (valid) doesNotMatch(interpreted, /^Stack underflow/)
  return valid
}
