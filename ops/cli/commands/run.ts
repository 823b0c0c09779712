import { isNumber } from '../../../grammar/words'
import { runLocally } from '../local'

/** A number only if it reads back as it was typed, so `007` and `1.10` stay text. */
const toValue = (word: string): string | number =>
  isNumber(word) && String(Number(word)) === word ? Number(word) : word

export default function ([file, ...words]: string[], flags: Set<string>): Promise<void> {
  return runLocally((shell) => shell.compileScript(file!, words.map(toValue), null), flags.has('json'))
}
