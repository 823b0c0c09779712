import { basename } from 'node:path'
import { isNumber } from '../../../grammar/words'
import type { Argument } from '../../../services/shrimp/commands/argument'
import { asksForHelp, bind } from '../../../services/shrimp/commands/bind'
import { scriptVariables } from '../../../services/shrimp/commands/scripts'
import { readShape } from '../../../shared/commands/catalog'
import { helpText } from '../../../shared/commands/help'
import { quote } from '../../../shared/values/print'
import { runLocally } from '../local'

/** A number only if it reads back as it was typed, so `007` and `1.10` stay text. */
const toValue = (word: string): string | number =>
  isNumber(word) && String(Number(word)) === word ? Number(word) : word

/** A word from the host's shell, as if it had been typed in the terminal. */
function toArgument(word: string): Argument {
  const [, name, typed = word] = /^(?:--)?([a-z][a-z\d-]*)=(.*)$/s.exec(word) ?? []
  const value = typed === 'true' || typed === 'false' ? typed === 'true' : toValue(typed)
  return { name, typed, value, form: typeof value === 'string' ? 'word' : 'literal' }
}

export default function ([file, ...words]: string[], flags: Set<string>): Promise<void> {
  return runLocally((shell) => {
    const { host } = shell.commands
    const shape = readShape(basename(file!), file!, true)
    const isDeclared = shape.params[0]?.many !== 'rest'
    const typed = words.map(toArgument)
    if (isDeclared && asksForHelp(shape, typed)) return shell.compile(quote(helpText(shape)))
    const args = isDeclared ? bind(shape, typed, undefined, host).args : words.map(toValue)
    return shell.compileScript(file!, scriptVariables(shape.params, args, null, host))
  }, flags.has('json'))
}
