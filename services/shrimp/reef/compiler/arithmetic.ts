// Operators in compiled code. Plain numbers are handled in place, and all else by the interpreter's function.

import { Growing } from '../growing'
import type { Operand } from '../hints'
import { BINARY } from '../operations'
import type { Source } from './source'

const SAFE = Number.MAX_SAFE_INTEGER
const ARITHMETIC: Record<string, string> = { ADD: '+', SUB: '-', MUL: '*', DIV: '/', MOD: '%' }
const COMPARISONS: Record<string, string> = { EQ: '===', NEQ: '!==', LT: '<', GT: '>', LTE: '<=', GTE: '>=' }

/** On doubles, JavaScript's % is a slow library call. For safe integers above zero, this is exact too. */
function remainder(a: number, b: number): number {
  const isExact = a >= 1 && b >= 1 && a + b <= SAFE && Math.floor(a) === a && Math.floor(b) === b
  return isExact ? a - Math.floor(a / b) * b : a % b
}

const areAll = (type: string, operands: Operand[]): string =>
  operands
    .filter(({ value }) => typeof value !== type)
    .map(({ code }) => `typeof ${code} === '${type}'`)
    .join(' && ') || 'true'

/** Whether this is the `ADD` of `list + [item]`. Its right operand is then the bare item, and no list is made. */
export function isAppend({ routine: { operations }, flow }: Source, at: number): boolean {
  const before = operations[at - 1]
  return (
    operations[at]?.op === 'ADD' && before?.op === 'MAKE_ARRAY' && before.count === 1 && !flow.sources.has(at)
  )
}

export function binary(source: Source, at: number, result: string): string {
  const operation = source.routine.operations[at]!
  const op = operation.op as keyof typeof BINARY
  const operands = source.operandsAt(at)
  const [a, b] = operands.map(({ code }) => code)
  const areNumbers = areAll('number', operands)
  const settle = op === 'ADD' ? source.settle(result, operation) : ''
  if (isAppend(source, at)) {
    const { nameOf } = source
    return `at = ${at}; ${result} = ${a} instanceof ${nameOf(Growing)} ? ${a}.plus(${b}) : ${nameOf(BINARY.ADD)}(${a}, [${b}]); ${settle}`
  }
  const otherwise = `else { at = ${at}; ${result} = ${source.nameOf(BINARY[op])}(${a}, ${b}); ${settle} }`

  if (op in COMPARISONS) {
    const isEquality = op === 'EQ' || op === 'NEQ'
    // Comparing long strings is slow work, which must be counted.
    const isPlain = `${areNumbers} || (typeof ${a} === 'string' && ${a}.length < 1000) || ${b} === null`
    // NaN, which only a native can give, is neither less nor greater, so the interpreter takes it as equal.
    const test =
      op === 'LTE' ? `!(${a} > ${b})` : op === 'GTE' ? `!(${a} < ${b})` : `${a} ${COMPARISONS[op]} ${b}`
    return `if (${isEquality ? isPlain : areNumbers}) ${result} = ${test}; ${otherwise}`
  }
  const plain = `${a} ${ARITHMETIC[op]} ${b}`
  const areSmall = [a, b].map((n) => `${n} > 0 && (${n} | 0) === ${n}`).join(' && ')
  const value =
    op === 'MOD' ? `${areSmall} ? (${a} | 0) % (${b} | 0) : ${source.nameOf(remainder)}(${a}, ${b})` : plain
  // Division by zero gives Infinity or NaN, which fail this test as an overflow does.
  return `if (${areNumbers} && (t = ${value}) <= ${SAFE} && t >= ${-SAFE}) ${result} = t; ${otherwise}`
}
