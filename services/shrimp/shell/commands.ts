// Commands as Shrimp sees them: called by name, or passed around as functions.

import { didYouMean } from '../../../shared/base/nearest'
import { Problem } from '../../../shared/base/problem'
import { type CommandFile, commandNames, findCommand } from '../../../shared/commands/catalog'
import { FIRST_COMMANDS } from '../../../shared/commands/first-release'
import { isFlag } from '../../../shared/protocol/shape'
import { currentTask } from '../../../shared/shell/task'
import type { Condition } from '../../../shared/values/condition'
import { forgetMarks, markResult } from '../../../shared/values/marks'
import { toText } from '../../../shared/values/print'
import { collect, type Input } from '../../../shared/values/text'
import { andThen, type Eventually, type Value } from '../../../shared/values/value'
import type { Argument, CallSite, Written } from '../commands/argument'
import { lacksInput } from '../commands/bind'
import { worksOnData } from '../commands/direct'
import { type Host, invoke } from '../commands/invoke'
import type { Named } from '../reef/arguments'
import type { Globals } from '../reef/globals'
import { type Held, settled } from '../reef/growing'
import type { NamedFn } from '../reef/operations'
import { commandChanges, PreparedCall } from './prepared'

export type CommandFn = NamedFn & { command: string }

/** What commands need from the shell that calls them. */
export type Evaluator = {
  globals: Globals
  condition(value: Value, name?: string): Condition
  runScript(file: string, variables: [string, Value][]): Promise<Value>
  source(file: string): Promise<Value>
}

/** Unix commands that people will try, each with the one to suggest instead. */
const UNIX_EQUIVALENTS = new Map(
  Object.entries({
    edit: ['vi', 'vim', 'nano', 'emacs'],
    fetch: ['curl', 'wget'],
    help: ['man'],
    cat: ['less', 'more'],
    du: ['ncdu'],
    env: ['printenv'],
    length: ['wc', 'count', 'len'],
    sys: ['top', 'df', 'free', 'uptime'],
    where: ['filter'],
    logout: ['exit', 'quit'],
    ls: ['dir', 'll'],
  }).flatMap(([ours, theirs]) => theirs.map((name) => [name, ours])),
)

function toArgument(written: Written, value: Value): Argument {
  if (!written.bare) return { ...written, value }
  const pieces = (value as Value[]).map((piece, i) => ({ text: toText(piece), isBare: written.bare![i]! }))
  return { ...written, pieces, value: pieces.map(({ text }) => text).join('') }
}

export class CommandCaller {
  /**
   * Cached lookups, so that a tight loop reads no folders. It is cleared for each line and after each async
   * command, if a file may have been written.
   */
  private readonly found = new Map<string, CommandFile | undefined>()
  private mayHaveWritten = false
  private readonly sites = new WeakMap<CallSite, PreparedCall>()
  readonly host: Host
  /** Input for the first command that lacks any: standard input, in `nose eval`. */
  spareInput?: () => Input
  /** Which commands may run. Tab completion narrows this, to sample a pipe safely. */
  allows: (command: CommandFile) => boolean = () => true

  constructor(private readonly shell: Evaluator) {
    this.host = {
      command: (name) => this.asFunction(name),
      condition: (value) => shell.condition(value),
      script: (file, variables) => shell.runScript(file, variables),
      source: (file) => shell.source(file),
    }
  }

  refresh(): void {
    this.found.clear()
    this.mayHaveWritten = false
    commandChanges.count++
  }

  names(): Set<string> {
    return commandNames(currentTask().session.project)
  }

  isNewer(name: string): boolean {
    return !FIRST_COMMANDS.has(name) && Boolean(this.find(name)?.isBuiltIn)
  }

  runsAlone(name: string): boolean {
    const shape = this.find(name)?.shape
    return (
      Boolean(shape?.params.every((param) => param.optional || isFlag(param))) &&
      shape?.input?.optional !== false
    )
  }

  find(name: string): CommandFile | undefined {
    const { project } = currentTask().session
    const key = `${project}/${name}`
    if (!this.found.has(key)) this.found.set(key, findCommand(project, name))
    return this.found.get(key)
  }

  notFound(name: string): Problem {
    const variables = this.shell.globals.entries().map(([variable]) => variable)
    const ours = UNIX_EQUIVALENTS.get(name)
    const near = ours ? `Try ${ours}.` : didYouMean(name, [...this.names(), ...variables])
    const program = /^[^\0]+$/.test(name) && Bun.which(name) && `To run the program of that name: run ${name}`
    const hint = [near, program].filter(Boolean).join('\n') || undefined
    return new Problem(`Command not found: ${name}`, hint ?? 'Type help to see the commands.')
  }

  private call(name: string, args: Argument[], pipedIn?: Input, span?: [number, number]): Eventually<Input> {
    const command = this.find(name)
    if (!command || !this.allows(command)) throw this.notFound(name)
    const mayWrite = !command.isBuiltIn || !worksOnData(command.shape)
    this.mayHaveWritten ||= mayWrite
    if (pipedIn === undefined) forgetMarks()
    const spare =
      pipedIn === undefined && this.spareInput && command.isBuiltIn && lacksInput(command.shape, args)
        ? this.spareInput()
        : undefined
    if (spare) this.spareInput = undefined
    const result = invoke(command, args, spare ?? pipedIn, this.host, span)
    const finish = (value: Input): Input => {
      commandChanges.count++
      // Only echo makes a mark, and only a script hands one on.
      if (name !== 'echo' && !command.file.endsWith('.shrimp')) forgetMarks()
      return value
    }
    if (!(result instanceof Promise)) return finish(result)
    return result.then(finish).finally(() => (mayWrite || this.mayHaveWritten) && this.refresh())
  }

  prepared(site: CallSite): PreparedCall {
    let prepared = this.sites.get(site)
    if (!prepared) {
      prepared = new PreparedCall(site, this.findBuiltIn)
      this.sites.set(site, prepared)
    }
    return prepared
  }

  private readonly findBuiltIn = (name: string): CommandFile | undefined => {
    const command = this.find(name)
    return command?.isBuiltIn && this.allows(command) ? command : undefined
  }

  run(site: CallSite, values: Held[]): Eventually<Input | Held> {
    const result = this.prepared(site).run(values)
    return result !== undefined ? result : this.runInFull(site, values.map(settled<Value>))
  }

  private runInFull({ command, args, feeds, span }: CallSite, values: Value[]): Eventually<Input> {
    return this.call(
      command,
      args.map((written, i) => toArgument(written, values[i]!)),
      feeds ? values.at(-1) : undefined,
      span,
    )
  }

  /** A function that runs the command. For a command with an input, the first argument is that input. */
  reference(name: string): CommandFn {
    const withNames = (positional: Value[], named: Named): Eventually<Value> => {
      const shape = this.find(name)?.shape
      const feeds = shape?.input && !shape.input.optional && positional.length > 0
      const args = [
        ...positional.slice(feeds ? 1 : 0).map((value): Argument => ({ form: 'computed', value })),
        ...named.map(([key, value]): Argument => ({ form: 'computed', name: key, value })),
      ]
      return andThen(andThen(this.call(name, args, feeds ? positional[0] : undefined), collect), markResult)
    }
    return Object.assign((...args: Value[]) => withNames(args, []), { withNames, command: name })
  }

  asFunction(name: string): CommandFn | undefined {
    return this.find(name) && this.reference(name)
  }

  /** The command that a bare name means where it could also be text. */
  meantBy(name: string): CommandFn | undefined {
    return this.isNewer(name) ? undefined : this.asFunction(name)
  }

  require(name: string): CommandFn {
    if (!this.find(name)) throw this.notFound(name)
    return this.reference(name)
  }
}
