import { LocalSession } from '../../../services/shrimp/shell/local'
import { Problem } from '../../../shared/base/problem'
import { STDOUT, write } from '../console'
import { hostConsole, runLocally } from '../local'
import { isPipedIn, readStandardInput, standardInput } from '../standard-input'

/** The places where `input` is of no use as a word, so that it must mean standard input. */
const USES_INPUT = /\$input(?![\w-])|(?:(?:^|[;(\n])\s*|=\s*)input\s*\||\bin input\s*:|^\s*input\s*$/
const ASSIGNS_INPUT = /(?<![\w-])input\s*=(?!=)/

export default async function (words: string[], flags: Set<string>): Promise<void> {
  const isSourcePiped = words.length === 0 || words.join() === '-'
  if (isSourcePiped && !isPipedIn())
    throw new Problem('CODE is missing', 'Usage: nose eval [--json] [--bytecode] CODE')
  const source = isSourcePiped ? await readStandardInput() : words.join(' ')
  if (!flags.has('bytecode')) {
    return runLocally(async (shell) => {
      const hasData = !isSourcePiped && isPipedIn()
      if (hasData && USES_INPUT.test(source) && !ASSIGNS_INPUT.test(source))
        shell.globals.cell('input').value = await readStandardInput()
      else if (hasData) shell.commands.spareInput = standardInput
      return shell.compile(source)
    }, flags.has('json'))
  }
  const { disassemble } = await import('../../../services/shrimp/reef/disassemble')
  const session = new LocalSession()
  const { bytecode } = session.within(hostConsole(STDOUT), () => session.shell.compile(source))
  write(STDOUT, `${disassemble(bytecode).trimEnd()}\n`)
}
