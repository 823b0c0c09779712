// Binding a command's arguments takes far longer than `upcase` or `range` does. So for a plain call of a built-in
// that works on data, which argument goes where is worked out once.

import type { CommandFile } from '../../../shared/commands/catalog'
import { isFlag, type Param, type Shape } from '../../../shared/protocol/shape'
import { isMarkup } from '../../../shared/values/marks'
import { Stream } from '../../../shared/values/stream'
import { type Input, itemsOf } from '../../../shared/values/text'
import { andThen, type Eventually, type Value } from '../../../shared/values/value'
import type { CallSite, Written } from './argument'
import { explained, guarded } from './invoke'
import { loadedMain } from './modules'
import { resultOf } from './results'

/** Takes the values of a call's arguments, then what is piped. Gives undefined if they need binding in full. */
export type DirectCall = (values: Value[]) => Eventually<Input> | undefined

/** Whether it is positional, cannot be a flag, and means the same as typed and as a value. */
export const isPlain = ({ form, name, typed = '' }: Written): boolean =>
  name === undefined &&
  (form === 'literal' ? String(Number(typed)) === typed || /^[tfn]/.test(typed) : !typed.startsWith('-')) &&
  form !== 'pieces' &&
  form !== 'piped'

/** Whether it touches no file, and so changes nothing about which commands there are. */
export const worksOnData = ({ name, type, input, params }: Shape): boolean =>
  type === 'server' &&
  (input?.optional === false || name === 'range') &&
  params.every(({ many, types }) => !many && !types.includes('path'))

/** The types of value that a parameter takes unchanged, or undefined for all. */
function typesTakenBy({ types, choices }: Param): string[] | undefined {
  if (types.includes('value')) return undefined
  return types.filter((type, i) => type === 'number' || (type === 'string' && i === 0 && !choices))
}

function inputAs(as: string, input: Input): Input | undefined {
  if (input instanceof Stream || (typeof input === 'object' && isMarkup(input))) return undefined
  if (as === 'stream') return itemsOf(input)
  return (as === 'list' && !Array.isArray(input)) || (as === 'text' && typeof input !== 'string')
    ? undefined
    : input
}

export function directCall(command: CommandFile, { args, feeds, span }: CallSite): DirectCall | undefined {
  const { shape, file } = command
  const { input } = shape
  if (!worksOnData(shape) || !args.every(isPlain) || (feeds && !input)) return undefined
  const skipped = input && !feeds ? 1 : 0
  const params = shape.params.filter((param) => !isFlag(param))
  const given = params.slice(0, args.length - skipped)
  if (given.length !== args.length - skipped || params.slice(given.length).some(({ optional }) => !optional))
    return undefined

  const blank: unknown[] = shape.params.map(({ optional }) => (optional ? undefined : false))
  if (input) blank.splice(input.position, 0, undefined)
  const places = given.map((param) => {
    const index = shape.params.indexOf(param)
    return { index: input && index >= input.position ? index + 1 : index, types: typesTakenBy(param) }
  })
  const finish = (result: unknown): Eventually<Input> =>
    guarded(() => andThen(result, (found) => resultOf(found, true, file)), undefined, span)

  let main = loadedMain(command)
  return (values) => {
    main ??= loadedMain(command)
    if (!main) return undefined
    const bound = blank.slice()
    for (let i = 0; i < places.length; i++) {
      const { index, types } = places[i]!
      bound[index] = values[skipped + i]
      if (types && !types.includes(typeof bound[index])) return undefined
    }
    if (input) {
      bound[input.position] = inputAs(input.as, values[feeds ? args.length : 0]!)
      if (bound[input.position] === undefined) return undefined
    }
    let result: unknown
    try {
      result = main(...bound)
    } catch (error) {
      throw explained(error, span)
    }
    return typeof result === 'object' ? finish(result) : ((result ?? null) as Value)
  }
}
