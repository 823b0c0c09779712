import { LocalSession } from '../../../services/shrimp/shell/local'
import { STDOUT, write } from '../console'
import { hostConsole, runLocally } from '../local'

export default async function (words: string[], flags: Set<string>): Promise<void> {
  const source = words.join(' ')
  if (!flags.has('bytecode')) return runLocally((shell) => shell.compile(source), flags.has('json'))
  const { disassemble } = await import('../../../services/shrimp/reef/disassemble')
  const session = new LocalSession()
  const { bytecode } = session.within(hostConsole(STDOUT), () => session.shell.compile(source))
  write(STDOUT, `${disassemble(bytecode).trimEnd()}\n`)
}
