import { didYouMean } from '../../../shared/base/nearest'
import { Problem } from '../../../shared/base/problem'
import { plural } from '../../../shared/values/print'
import type { Value } from '../../../shared/values/value'
import type { Param } from './opcodes'

export type Named = [name: string, value: Value][]

/** Puts arguments in the order of the parameters. Named ones bind first, and the others fill what is left. */
export function arrange(params: Param[], positional: Value[], named: Named): (Value | undefined)[] {
  if (named.length === 0 && positional.length <= params.length) return positional
  const names = params.map(({ name }) => name)
  const takes = names.length ? `It takes: ${names.join(' ')}` : undefined
  const args = new Array<Value | undefined>(params.length).fill(undefined)
  for (const [name, value] of named) {
    const slot = names.indexOf(name)
    if (slot < 0)
      throw new Problem(`The function has no parameter named "${name}"`, didYouMean(name, names) ?? takes)
    if (args[slot] !== undefined) throw new Problem(`"${name}" is given twice`)
    args[slot] = value
  }
  for (const value of positional) {
    const slot = args.indexOf(undefined)
    if (slot < 0) {
      const given = positional.length + named.length
      throw new Problem(
        `Too many arguments: the function takes ${plural(params.length, 'argument')}, but got ${given}`,
        takes,
      )
    }
    args[slot] = value
  }
  return args
}
