// Finds the Tab completions for the word before the cursor.

import { isNumber, KEYWORDS, splitFields } from '../../../../grammar/words'
import { paramHelp, summaryOf } from '../../../../shared/commands/help'
import { isFlag, type Param, takesCondition } from '../../../../shared/protocol/shape'
import { quote } from '../../../../shared/values/print'
import { api } from '../api'
import { state } from '../state'
import { type Call, callAtEnd } from './call'
import { columnsFrom } from './columns'

/**
 * `value` is the completed text, `label` is what the menu shows, and `write` quotes a value as Shrimp source.
 */
export type Choice = { value: string; label: string; description?: string; write(value: string): string }
export type Completions = { from: number; typed: string; choices: Choice[] }

const PIECE = String.raw`(?<=\p{L})['’](?=\p{L})|'(?:\\.|[^'\\])*'?|"(?:\\.|[^"\\])*"?|[^\s|;()[\]'"]`
const ESCAPED: Record<string, string> = { n: '\n', t: '\t', r: '\r' }

function unquoted(word: string): string {
  const inner = (piece: string): string =>
    piece.slice(1).replace(new RegExp(`\\\\(.)|${piece[0]}$`, 'gs'), (_, char = '') => ESCAPED[char] ?? char)
  return word.replace(new RegExp(PIECE, 'gsu'), (piece, at) =>
    /^['"]/.test(piece) && (piece.length > 1 || at === word.length - 1) ? inner(piece) : piece,
  )
}

/** Source that parses back to exactly this text: unquoted where that is safe, else in quotes. */
function asArgument(text: string): string {
  const isName =
    KEYWORDS.includes(text) ||
    text === '_' ||
    state.session.variables.includes(splitFields(text)?.name ?? text)
  return /^(?!\/\/)[\p{L}\p{N}_./][\p{L}\p{M}\p{N}_./@+-]*$/u.test(text) && !isName && !isNumber(text)
    ? text
    : quote(text)
}

const bare = (value: string): string => value

function among(names: Iterable<string>, typed: string, write = bare): Choice[] {
  return [...names]
    .filter((name) => name.toLowerCase().startsWith(typed.toLowerCase()))
    .map((value) => ({ value, label: value, write }))
}

const described = (choices: Choice[], description: (value: string) => string | undefined): Choice[] =>
  choices.map((choice) => ({ ...choice, description: description(choice.value) }))

function aboutName(name: string): string | undefined {
  if (state.session.variables.includes(name)) return 'variable'
  const shape = state.shapes.get(name)
  return shape && summaryOf(shape)
}

const amongParams = (params: Param[], typed: string, spell: (param: Param) => string): Choice[] =>
  params.flatMap((param) => described(among([spell(param)], typed), () => paramHelp(param)))

/** In a condition a column is a bare name, and quotes would make it a string. */
const asCell = (column: string): string =>
  /^\p{L}[\p{L}\p{N}_-]*$/u.test(column) && !KEYWORDS.includes(column) && column !== 'it'
    ? column
    : `(it | get ${quote(column)})`

async function columns({ shape, next, piped }: Call, typed: string): Promise<Choice[]> {
  const isCondition = takesCondition(shape)
  const isName = next && !next.choices && ['string', 'name', 'untyped', 'value'].includes(next.types[0]!)
  if (!piped || !shape?.input || !(isCondition || isName)) return []
  return described(among(await columnsFrom(piped), typed, isCondition ? asCell : asArgument), () => 'column')
}

async function paths(typed: string, isHome: boolean, foldersOnly: boolean): Promise<Choice[]> {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1)
  const query = {
    cwd: state.session.cwd,
    path: isHome ? state.session.NOSE_DIR + folder.slice(1) : folder,
    start: typed.slice(folder.length),
  }
  const found = await api<string[]>('files/names', { query }).catch(() => [])
  // Keep `~/` outside the quotes, or it would not expand.
  const write = (value: string): string =>
    isHome
      ? `~/${value.length > 2 ? asArgument(`./${value.slice(2)}`).replace('./', '') : ''}`
      : asArgument(value)
  return found
    .filter((name) => !foldersOnly || name.endsWith('/'))
    .map((name) => ({ value: folder + name, label: name, write }))
}

async function forArgument(call: Call, word: string): Promise<Choice[]> {
  const { shape, open, next, naming } = call
  const typed = unquoted(word)
  if (word.startsWith('-') && !naming)
    return amongParams(
      open,
      typed.replace(/^-$/, '--'),
      (param) => `--${param.name}${isFlag(param) ? '' : '='}`,
    )
  const named = await columns(call, typed)
  if (named.length > 0) return named
  const kind = next?.types[0]
  const commands = kind === 'command' || kind === 'function' ? state.shapes.keys() : []
  const projects = kind === 'project' ? await api<string[]>('files/projects').catch(() => []) : []
  const values = next?.choices ?? (kind === 'boolean' ? ['true', 'false'] : [...commands, ...projects])
  const takesPath =
    !shape || (next && !next.choices && ['path', 'string', 'untyped', 'text', 'value'].includes(kind!))
  const found = takesPath
    ? await paths(typed, word.startsWith('~/'), shape?.name === 'cd')
    : described(among(values, typed), (name) =>
        kind === 'command' || kind === 'function' ? aboutName(name) : undefined,
      )
  if (found.length > 0 || word !== typed) return found
  return [
    ...amongParams(naming ? [] : open, typed, ({ name }) => `${name}=`),
    ...described(among(typed ? state.session.variables : [], typed), aboutName),
  ]
}

export async function completionsAfter(text: string): Promise<Completions> {
  const last = [...text.matchAll(new RegExp(`(?:${PIECE})+`, 'gsu'))].at(-1)
  const whole = last && last.index + last[0].length === text.length ? last[0] : ''
  const word = whole.replace(/^(?:--)?[a-z][\w-]*=/, '')
  const from = text.length - word.length
  const call = callAtEnd(text.slice(0, from))
  const { variables } = state.session
  const choices = word.startsWith('$')
    ? among(
        variables.map((name) => `$${name}`),
        word,
      )
    : call
      ? await forArgument(call, word)
      : /^[~./'"]|\//.test(word)
        ? await paths(unquoted(word), word.startsWith('~/'), false)
        : described(among(new Set([...state.shapes.keys(), ...variables].sort()), word), aboutName)
  return { from, typed: unquoted(word), choices }
}

/** What all the choices start with, ignoring case. */
export function commonStart(choices: Choice[]): string {
  const letters = [...choices[0]!.value]
  const others = choices.map(({ value }) => [...value])
  const differs = letters.findIndex((letter, i) =>
    others.some((other) => other[i]?.toLowerCase() !== letter.toLowerCase()),
  )
  return letters.slice(0, differs < 0 ? undefined : differs).join('')
}
