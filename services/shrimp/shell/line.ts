// Runs one command line to its result, the same way for the terminal and for `nose`.

import { explainFault } from '../../../shared/projects/faults'
import { currentTask, notice } from '../../../shared/shell/task'
import { forgetMarks } from '../../../shared/values/marks'
import { Stream } from '../../../shared/values/stream'
import { collect } from '../../../shared/values/text'
import type { Value } from '../../../shared/values/value'
import type { Compiled } from '../compiler/compile'
import type { Shell } from './shell'
import { drain } from './show'

export type LineOptions = {
  /** Return the whole value, as for `--json`. Otherwise a long stream is cut to what is shown. */
  whole: boolean
  /** Typed at the prompt, where a lone unknown name is a mistyped command and not a string. */
  interactive?: boolean
}

/** At the prompt, a lone name is meant as a command, and never as text. */
function atPrompt(shell: Shell, compiled: Compiled): Compiled {
  const { loneName, bytecode } = compiled
  if (loneName === undefined || shell.globals.get(loneName.split('.')[0]!) !== undefined) return compiled
  if (shell.commands.isNewer(loneName))
    return shell.commands.runsAlone(loneName) ? compiled : shell.compile(`${loneName} --help`)
  const lower = loneName.toLowerCase()
  if (bytecode.instructions[0]?.op !== 'TRY_CALL' && !shell.commands.find(lower)) return compiled
  const from = bytecode.source!.indexOf(loneName)
  throw shell.commands.notFound(loneName).at({ source: bytecode.source!, from, to: from + loneName.length })
}

export async function runLine(
  shell: Shell,
  compile: () => Compiled | Promise<Compiled>,
  { whole, interactive }: LineOptions,
): Promise<Value> {
  try {
    forgetMarks()
    const written = await compile()
    const compiled = interactive ? atPrompt(shell, written) : written
    const before = new Set(shell.globals.entries().map(([name]) => name))
    const value = await shell.run(compiled, (result) =>
      result instanceof Stream && !whole ? drain(result) : collect(result),
    )

    for (const [name] of interactive ? shell.globals.entries() : []) {
      if (before.has(name) || !shell.commands.find(name)) continue
      await currentTask().show(
        `The variable ${name} now hides the command ${name}. To get the command back: unset ${name}`,
      )
    }
    for (const [name, use] of compiled.keptAsText) {
      if (interactive || (use === 'piped' && compiled.bytecode.file === undefined))
        notice(`${name} is text here. To run the command, write (${name})`)
    }
    return compiled.isQuiet && !whole ? null : value
  } catch (error) {
    throw explainFault(error)
  }
}
