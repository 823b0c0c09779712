// Runs one command: binds its arguments, feeds its input, calls it and reads its result.

import { Problem } from '../../../shared/base/problem'
import type { CommandFile } from '../../../shared/commands/catalog'
import { helpText } from '../../../shared/commands/help'
import { explainFault } from '../../../shared/projects/faults'
import type { Shape } from '../../../shared/protocol/shape'
import { Sourced } from '../../../shared/shell/sourced'
import { toJson } from '../../../shared/values/convert'
import { asMarkup, Data, isMarkup } from '../../../shared/values/marks'
import { describe } from '../../../shared/values/print'
import { Stream } from '../../../shared/values/stream'
import { collect, type Input, itemsOf, LazyText } from '../../../shared/values/text'
import { andThen, type Eventually, isNumeric, type Value } from '../../../shared/values/value'
import type { Argument } from './argument'
import { asksForHelp, bind } from './bind'
import type { Lookup } from './convert'
import { mainOf } from './modules'
import { resultOf } from './results'
import { scriptVariables } from './scripts'
import { wordsOf } from './verbatim'

export type Host = Lookup & {
  script(file: string, variables: [string, Value][]): Promise<Value>
  source(file: string): Promise<Value>
}

let usersCodeRan = false

/**
 * Returns and resets the flag that says a user's TypeScript has run. Unlike built-ins, it may ignore a
 * cancellation.
 */
export function takeUsersCodeRan(): boolean {
  const ran = usersCodeRan
  usersCodeRan = false
  return ran
}

function inputAs({ name, input: wanted }: Shape, input: Input): Eventually<unknown> {
  if (wanted?.as === 'stream') return itemsOf(input)
  if (wanted?.as === 'list') return Array.isArray(input) ? input : itemsOf(input).toList()
  if (wanted?.as === 'any' && !(input instanceof LazyText)) return input
  return andThen(collect(input), (value) => {
    if (wanted?.as !== 'text' || typeof value === 'string') return value
    if (isNumeric(value) || typeof value === 'boolean') return String(value)
    if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return value.join('\n')
    throw new Problem(`${name} needs text, but got ${describe(value)}`)
  })
}

/** A command's `{text}` is a string to the next stage. */
function unwrapText(input: Input): Input {
  return !(input instanceof Stream) && isMarkup(input) && typeof input.text === 'string' && !input.html
    ? input.text
    : input
}

function run(command: CommandFile, args: unknown[], host: Host): Eventually<Input> {
  const { file, shape, isBuiltIn } = command
  if (shape.type === 'game') return asMarkup({ game: shape.name })
  if (shape.type === 'browser')
    return asMarkup({ browser: shape.name, args: JSON.parse(toJson(args as Value)) })
  if (file.endsWith('.shrimp'))
    return host.script(file, scriptVariables(shape.params, args.slice(1), args[0], host))
  usersCodeRan ||= !isBuiltIn
  return andThen(mainOf(command), (main) =>
    // An argument that the command returns unchanged stays data, even with a key such as `html`.
    andThen(main(...args), (result) =>
      result instanceof Sourced
        ? host.source(result.file)
        : resultOf(args.includes(result) && !isBuiltIn ? new Data(result) : result, isBuiltIn, file),
    ),
  )
}

async function startVerbatim(
  command: CommandFile,
  typed: Argument[],
  pipedIn: Input | undefined,
  host: Host,
): Promise<Input> {
  const words: string[] = []
  for (const arg of typed) words.push(...wordsOf({ ...arg, value: await collect(arg.value) }))
  return run(command, [pipedIn === undefined ? pipedIn : unwrapText(pipedIn), ...words], host)
}

function start(
  command: CommandFile,
  typed: Argument[],
  pipedIn: Input | undefined,
  host: Host,
): Eventually<Input> {
  const { shape } = command
  if (shape.verbatim) return startVerbatim(command, typed, pipedIn, host)
  // A command that declares no input takes the piped value as an argument, so a stream is collected first.
  const flowing = shape.input ? undefined : typed.find(({ value }) => value instanceof Stream)
  const lazyPath = typed.find(({ value }) => value instanceof LazyText)
  const unfinished = flowing ?? lazyPath
  if (unfinished) {
    return andThen(collect(unfinished.value), (value) =>
      start(
        command,
        typed.map((arg) => (arg === unfinished ? { ...arg, value } : arg)),
        pipedIn,
        host,
      ),
    )
  }
  if (!shape.input && pipedIn instanceof Stream)
    return andThen(collect(pipedIn), (value) => start(command, typed, value, host))

  const { args, input } = bind(shape, typed, pipedIn === undefined ? pipedIn : unwrapText(pipedIn), host)
  const position = shape.input?.position
  if (position === undefined) return run(command, args, host)
  return andThen(input === undefined ? undefined : inputAs(shape, input), (its) =>
    run(command, args.toSpliced(position, 0, its), host),
  )
}

export function explained(error: unknown, span?: [number, number]): Problem {
  const problem = explainFault(error)
  problem.span ??= span
  return problem
}

/** Does a command's work. Its errors, even those of a stream that it gives, point to the command. */
export function guarded(
  work: () => Eventually<Input>,
  pipedIn: Input | undefined,
  span?: [number, number],
): Eventually<Input> {
  const closeInput = (): void => void (pipedIn instanceof Stream && pipedIn.close())
  const explain = (error: unknown): Problem => explained(error, span)
  const fail = (error: unknown): never => {
    closeInput()
    throw explain(error)
  }
  const finish = (result: Input): Input => {
    if (result instanceof Stream && !(result instanceof LazyText)) return result.guard(explain)
    // A program is still reading its input, and closes it itself.
    if (result instanceof LazyText && result.live) return result
    closeInput()
    return result
  }
  try {
    const result = work()
    return result instanceof Promise ? result.then(finish, fail) : finish(result)
  } catch (error) {
    return fail(error)
  }
}

export function invoke(
  command: CommandFile,
  typed: Argument[],
  pipedIn: Input | undefined,
  host: Host,
  span?: [number, number],
): Eventually<Input> {
  if (asksForHelp(command.shape, typed)) return helpText(command.shape)
  return guarded(() => start(command, typed, pipedIn, host), pipedIn, span)
}
