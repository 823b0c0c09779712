// Matches what was typed to a command's parameters.

import { stampOf } from '../../../shared/base/files'
import { didYouMean } from '../../../shared/base/nearest'
import { Problem } from '../../../shared/base/problem'
import { isFlag, type Param, type Shape } from '../../../shared/protocol/shape'
import { markWalked } from '../../../shared/values/marks'
import { Stream } from '../../../shared/values/stream'
import type { Input } from '../../../shared/values/text'
import type { Value } from '../../../shared/values/value'
import type { Argument } from './argument'
import { convert, isBareWord, type Lookup, piecesOf } from './convert'

function usageProblem(shape: Shape, message: string, hint?: string, arg?: Argument): Problem {
  const problem = new Problem(message, [hint, `Usage: ${shape.usage}`].filter(Boolean).join('\n'))
  problem.span = arg?.span
  return problem
}

const isWord = (arg: Argument, pattern: RegExp): boolean =>
  arg.name === undefined && isBareWord(arg) && pattern.test(arg.typed!)

export const asksForHelp = ({ params, verbatim }: Shape, args: Argument[]): boolean =>
  (verbatim ? args.slice(0, 1) : args).some((arg) => isWord(arg, /^--help$/)) &&
  !params.some(({ name }) => name === 'help')

/** Rewrites `--all`, `-rf`, `-n 5` and `-n5` as named arguments. */
function readFlags(shape: Shape, args: Argument[]): Argument[] {
  const queue = [...args]
  const found: Argument[] = []
  const take = (param: Param, flag: Argument, attached: string): void => {
    const next = isFlag(param)
      ? { form: 'computed' as const, value: true }
      : attached
        ? { form: 'word' as const, typed: attached, value: attached }
        : queue.shift()
    if (!next || ('name' in next && next.name !== undefined))
      throw usageProblem(shape, `${flag.typed} needs a value after it`, undefined, flag)
    found.push({ span: flag.span, ...next, name: param.name })
  }

  for (let arg = queue.shift(); arg; arg = queue.shift()) {
    const text = arg.typed ?? ''
    if (isWord(arg, /^--\p{L}[\p{L}\d-]*$/u)) take(paramNamed(shape, text.slice(2), arg), arg, '')
    else if (isWord(arg, /^-[a-zA-Z][a-zA-Z\d]*$/)) {
      for (let i = 1; i < text.length; i++) {
        const param = shape.params.find(({ short }) => short?.includes(text[i]!))
        if (!param)
          throw usageProblem(
            shape,
            `${shape.name} has no flag -${text[i]}`,
            'To mean the text, put it in quotes.',
            arg,
          )
        take(param, arg, text.slice(i + 1))
        if (!isFlag(param)) break
      }
    } else found.push(arg)
  }
  return found
}

function paramNamed(shape: Shape, name: string, arg: Argument): Param {
  const param =
    shape.params.find((candidate) => candidate.name === name) ??
    shape.params.find((candidate) => candidate.many && `${candidate.name}s` === name)
  if (param) return param
  const hint =
    didYouMean(
      name,
      shape.params.map((candidate) => candidate.name),
    ) ?? 'To mean the text, put it in quotes.'
  throw usageProblem(shape, `${shape.name} has no parameter named "${name}"`, hint, arg)
}

const isData = ({ value }: Argument): boolean => Array.isArray(value) || value instanceof Stream
/** An optional path, as in `head [path]`, names a file to read when nothing is piped in. */
const isInputPath = (param: Param): boolean => param.optional && param.types[0] === 'path'

/** Picks the argument that serves as the command's input when nothing is piped in, as in `length [1 2 3]`. */
function inputAmong(shape: Shape, unfilled: Param[], positional: Argument[]): Argument | undefined {
  const piped = positional.find(({ form }) => form === 'piped')
  if (unfilled.some(isInputPath)) {
    // A string there is a path to read, and a list is the data itself.
    return shape.input?.as === 'stream' || piped ? (piped ? [piped] : positional).find(isData) : undefined
  }
  const required = unfilled.filter(({ optional }) => !optional).length
  if (shape.input?.optional) return piped && positional.length > required ? piped : undefined
  return positional.length > required ? (piped ?? positional[0]) : undefined
}

/**
 * Assigns positional arguments to the unfilled parameters in order, leaving enough for the required ones
 * further on.
 */
function distribute(
  shape: Shape,
  unfilled: Param[],
  positional: Argument[],
  given: Map<Param, Argument[]>,
): void {
  const queue = [...positional]
  for (const [i, param] of unfilled.entries()) {
    const later = unfilled.slice(i + 1)
    const spare = queue.length - later.filter(({ optional }) => !optional).length
    const takesAll = param.many && !later.some(({ many }) => many)
    const count = Math.max(takesAll ? spare : Math.min(spare, 1), param.optional ? 0 : 1)
    if (count > 0 && queue.length > 0) given.set(param, queue.splice(0, count))
  }
  if (queue[0]) {
    const flag = shape.params.find(isFlag)
    const hint =
      flag && typeof queue[0].value === 'boolean'
        ? `Give a flag by name, as in ${flag.name}=true.`
        : undefined
    throw usageProblem(shape, `Too many arguments for ${shape.name}`, hint, queue[0])
  }
}

function valuesFor(shape: Shape, param: Param, args: Argument[], lookup: Lookup): unknown[] {
  // A list given to a variadic parameter is spread into its items. If an item may itself be a list, only a
  // lone argument is spread.
  const holdsLists = param.types.some((type) => ['value', 'list', 'text', 'untyped'].includes(type))
  const spreads = param.many && (!holdsLists || (param.many === 'array' && args.length === 1))
  const walked: unknown[][] = []
  const all = args.flatMap((arg) => {
    const items: Argument[] =
      spreads && Array.isArray(arg.value) ? arg.value.map((value) => ({ form: 'computed', value })) : [arg]
    try {
      const values = items.flatMap((item) => convert(param, item, lookup))
      if (!param.many && values.length > 1)
        throw new Problem(`${arg.typed} matches ${values.length} files, but ${param.name} takes one`)
      if (piecesOf(arg)?.some(({ text, isBare }) => isBare && text.includes('**'))) walked.push(values)
      return values
    } catch (error) {
      throw error instanceof Problem && !error.place
        ? usageProblem(shape, error.message, error.hint, arg)
        : error
    }
  })
  if (walked.length > 0) markWalked(all, walked.flat())
  return all
}

/** Whether the command works on input, and nothing among its arguments could be that input or name a file of it. */
export function lacksInput(shape: Shape, typed: Argument[]): boolean {
  if (!shape.input || (shape.input.optional && !shape.params.some(isInputPath))) return false
  const args = readFlags(shape, typed)
  const unfilled = shape.params.filter(
    (param) => !isFlag(param) && !args.some(({ name }) => name === param.name),
  )
  if (shape.input.optional && (!unfilled.some(isInputPath) || args.some(({ name }) => name === 'recursive')))
    return false
  // In `head 3`, the 3 is a count, unless there is such a file.
  const isCount = ({ form, typed }: Argument): boolean =>
    Boolean(shape.input?.optional) && form === 'literal' && !stampOf(typed!)
  const positional = args.filter((arg) => arg.name === undefined && !isCount(arg))
  return positional.length <= unfilled.filter(({ optional }) => !optional).length
}

/** Returns the JavaScript arguments for a command, and separately its input, if it has any. */
export function bind(
  shape: Shape,
  typed: Argument[],
  pipedIn: Input | undefined,
  lookup: Lookup,
): { args: unknown[]; input?: Input } {
  const args = readFlags(shape, typed)
  const given = new Map<Param, Argument[]>()
  for (const arg of args.filter(({ name }) => name !== undefined)) {
    const param = paramNamed(shape, arg.name!, arg)
    if (given.has(param) && !param.many && !isFlag(param))
      throw usageProblem(shape, `${param.name} is given twice`, undefined, arg)
    given.set(param, [...(param.many ? (given.get(param) ?? []) : []), arg])
  }

  let positional = args.filter(({ name }) => name === undefined)
  let unfilled = shape.params.filter((param) => !isFlag(param) && !given.has(param))
  let input = shape.input && pipedIn
  if (!shape.input && pipedIn !== undefined) {
    if (unfilled.length === 0) throw usageProblem(shape, `${shape.name} takes nothing from a pipe`)
    positional.unshift({ form: 'piped', value: pipedIn as Value })
  } else if (shape.input && pipedIn === undefined) {
    const source = inputAmong(shape, unfilled, positional)
    positional = positional.filter((arg) => arg !== source)
    input = source && (shape.input.as === 'text' && source.form === 'literal' ? source.typed : source.value)
  }
  if (input !== undefined) unfilled = unfilled.filter((param) => !isInputPath(param))
  distribute(shape, unfilled, positional, given)

  const values = shape.params.flatMap((param) => {
    const its = given.get(param)
    if (!its && !param.optional && !isFlag(param))
      throw usageProblem(shape, `${shape.name} is missing its argument "${param.name}"`)
    if (!its) return param.many === 'rest' ? [] : [param.optional ? undefined : false]
    const converted = valuesFor(shape, param, its, lookup)
    return param.many === 'array' ? [converted] : converted
  })
  if (shape.input && !shape.input.optional && input === undefined) {
    throw usageProblem(
      shape,
      `${shape.name} needs input`,
      `Pipe something to it, as in: ${shape.examples[0]?.code ?? `… | ${shape.name}`}`,
    )
  }
  return { args: values, input }
}
