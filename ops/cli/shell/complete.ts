import { quote } from '../../../shared/values/print'
import type { Engine } from './engine'

/** The last word, which may begin with a quote that is still open. */
const LAST_WORD = /^(?:'[^']*'|"[^"]*"|[^'"])*?('[^']*|'[^']*\/'[^\s'|;()[\]]*|[^\s'"|;()[\]=]*)$/

/** In readline's form: the choices, and the text that they replace. */
export async function complete(engine: Engine, line: string): Promise<[string[], string]> {
  const word = LAST_WORD.exec(line)?.[1] ?? ''
  const before = line.slice(0, line.length - word.length)
  const among = (names: string[]): string[] =>
    [...new Set(names)].filter((name) => name.startsWith(word)).sort()
  if (word.startsWith('$')) return [among(engine.variables().map((name) => `$${name}`)), word]
  if (/(?:^|[|;(:]|\s=|^\s*(?:help|which))\s*$/.test(before) && !/[/']/.test(word))
    return [among([...engine.commands(), ...engine.variables()].map((name) => `${name} `)), word]

  const path = word.replaceAll("'", '')
  const folder = path.slice(0, path.lastIndexOf('/') + 1)
  const found = (await engine.names(folder || '.', path.slice(folder.length))).map((name) => folder + name)
  // A quoted folder is left open, so that its files can follow.
  const written = (name: string): string =>
    word.startsWith("'") || quote(name) !== name
      ? `'${name.replace(/['\\$]/g, '\\$&')}${name.endsWith('/') ? '' : "'"}`
      : name
  return [found.sort().map(written), word]
}
