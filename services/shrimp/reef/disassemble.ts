import { Problem } from '../../../shared/base/problem'
import type { Value } from '../../../shared/values/value'
import { type Bytecode, type Instruction, isBareName, type Param } from './opcodes'

function asJson(value: object): string {
  try {
    return JSON.stringify(value)
  } catch (error) {
    throw error instanceof RangeError ? new Problem('A constant is nested too deep to write') : error
  }
}

function constant(value: Value): string {
  if (typeof value === 'object' && value !== null) return asJson(value)
  if (typeof value === 'bigint') return String(value)
  if (Object.is(value, -0)) return '-0'
  // Written out in full, a large double would read back as an exact integer.
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER
    ? value.toExponential().replace('Infinity', '1e999')
    : JSON.stringify(value)
}

const param = (p: Param): string => (p.default === undefined ? p.name : `${p.name}=${constant(p.default)}`)

/** Text that `toBytecode` reads back to the same instructions. */
export function disassemble({ instructions }: Bytecode): string {
  const targets = [...new Set(instructions.flatMap(({ target }) => target ?? []))].sort((a, b) => a - b)
  const labels = new Map(targets.map((target, n) => [target, `.L${n + 1}`]))

  const line = ({ op, value, name, params, target, count }: Instruction): string =>
    [
      `  ${op}`,
      value !== undefined && constant(value),
      name !== undefined && (/^[^\s;'"]+$/.test(name) && isBareName(name) ? name : constant(name)),
      params && `(${params.map(param).join(' ')})`,
      target !== undefined && labels.get(target),
      count !== undefined && String(count),
    ]
      .filter(Boolean)
      .join(' ')

  return [...instructions.map(line), '']
    .map((text, index) => (labels.has(index) ? `${labels.get(index)}:\n${text}` : text))
    .join('\n')
}
