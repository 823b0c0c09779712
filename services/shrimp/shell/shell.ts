// Evaluates Shrimp against one set of variables: a terminal session's, or a script's own.

import { readFile } from 'node:fs/promises'
import type { Names } from '../../../grammar/parse'
import { decodeText } from '../../../shared/base/decode'
import { Problem } from '../../../shared/base/problem'
import { newerBuiltIns } from '../../../shared/commands/catalog'
import { takesCondition } from '../../../shared/protocol/shape'
import { currentTask } from '../../../shared/shell/task'
import { Condition, Sightings } from '../../../shared/values/condition'
import { describe } from '../../../shared/values/print'
import type { Stream } from '../../../shared/values/stream'
import { collect, type Input } from '../../../shared/values/text'
import { fieldOf, isRow, type Value } from '../../../shared/values/value'
import { type Compiled, compile, compileCondition } from '../compiler/compile'
import { Globals } from '../reef/globals'
import { load } from '../reef/load'
import type { Natives } from '../reef/routine'
import { makeClosure } from '../reef/run'
import { execute } from '../reef/vm'
import { CommandCaller } from './commands'
import { runtimeFor } from './runtime'

/** How deep scripts may call scripts. Only endless recursion reaches this. */
const MAX_SCRIPT_DEPTH = 200

export class Shell {
  readonly commands: CommandCaller = new CommandCaller(this)
  readonly globals: Globals = new Globals((name) => this.commands.meantBy(name))
  readonly natives: Natives = runtimeFor(this)
  /** The streams of running `for` loops, to be closed if an error or a `return` leaves them. */
  readonly openLoops = new Set<Stream>()

  constructor(private depth = 0) {}

  private names(): Names {
    const newer = newerBuiltIns(currentTask().session.project)
    return {
      commands: this.commands.names().difference(newer),
      isNewerCommand: (name) => newer.has(name),
      runsAlone: (name) => this.commands.runsAlone(name),
      isVariable: (name) => this.globals.get(name) !== undefined,
      takesCondition: (name) => takesCondition(this.commands.find(name)?.shape),
    }
  }

  compile(source: string, file?: string): Compiled {
    this.commands.refresh()
    return compile(source, this.names(), file)
  }

  /** Runs a program. Its value may be a lazy stream, which `finish` reads to its end. */
  async run(
    { bytecode }: Compiled,
    finish: (result: Input) => Value | Promise<Value> = collect,
  ): Promise<Value> {
    // A `source` may be inside a loop, which must stay open.
    const outerLoops = new Set(this.openLoops)
    try {
      return await finish(await execute(bytecode, this.natives, this.globals))
    } catch (error) {
      if (!(error instanceof Problem) || !error.span) throw error
      throw error.at({
        source: bytecode.source!,
        file: bytecode.file,
        from: error.span[0],
        to: error.span[1],
      })
    } finally {
      for (const items of this.openLoops.difference(outerLoops)) {
        items.close()
        this.openLoops.delete(items)
      }
    }
  }

  /** A new shell for a script, which must not share the caller's variables. */
  forScript(): Shell {
    return new Shell(this.depth)
  }

  /** Compiles a script, and sets the variables that it starts with. */
  async compileScript(file: string, variables: [string, Value][] = []): Promise<Compiled> {
    for (const [name, value] of variables) this.globals.cell(name).value = value
    return this.compile(decodeText(await readFile(file)).replace(/\r(?!\n)/g, '\n'), file)
  }

  runScript(file: string, variables: [string, Value][]): Promise<Value> {
    return this.forScript().source(file, variables)
  }

  /** Runs a script in this shell's own variables. */
  async source(file: string, variables?: [string, Value][]): Promise<Value> {
    if (this.depth >= MAX_SCRIPT_DEPTH)
      throw new Problem(`The recursion is too deep: scripts nest up to ${MAX_SCRIPT_DEPTH} levels`)
    this.depth++
    try {
      const script = await this.compileScript(file, variables)
      const value = await this.run(script)
      return script.isQuiet ? null : value
    } finally {
      this.depth--
    }
  }

  /**
   * Makes a condition from a function or a string. If it was typed as a bare `name`, a column of that name
   * takes priority.
   */
  condition(given: Value, name?: string): Condition {
    const value = given === name ? (this.commands.meantBy(name) ?? null) : given
    if (typeof value === 'string') {
      const program = load(compileCondition(value, this.names()), this.natives, this.globals)
      return makeClosure(program.routines[0]!, [])() as unknown as Condition
    }
    if (name === undefined && typeof value !== 'function')
      throw new Problem(`Expected a condition, but got ${describe(value)}`)
    const seen = new Sightings(name === undefined ? [] : [name])
    const evaluate = (item: Value): Value => {
      const column = name !== undefined && isRow(item) ? fieldOf(item, name) : undefined
      return column === undefined ? value : seen.flags.read(name!, column)
    }
    return new Condition(evaluate, [], seen)
  }
}
