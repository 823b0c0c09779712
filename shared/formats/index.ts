import { basename, extname } from 'node:path'
import { didYouMean } from '../base/nearest'
import { Problem } from '../base/problem'
import { notice } from '../shell/task'
import type { Value } from '../values/value'
import { type Format, FormatProblem, type Reading, type TableOptions } from './format'

// Each is loaded on first use, as their libraries take a while to start.
const FORMATS = {
  csv: async (): Promise<Format> => (await import('./csv')).separatedBy(','),
  tsv: async (): Promise<Format> => (await import('./csv')).separatedBy('\t'),
  json: async (): Promise<Format> => (await import('./json')).json,
  jsonl: async (): Promise<Format> => (await import('./json')).jsonLines,
  yaml: async (): Promise<Format> => (await import('./yaml')).yaml,
  toml: async (): Promise<Format> => (await import('./toml')).toml,
}
export type FormatName = keyof typeof FORMATS

const ALIASES = new Map([
  ['yml', 'yaml'],
  ['ndjson', 'jsonl'],
  ['tab', 'tsv'],
  ['jsonc', 'json'],
])

export function formatNamed(name: string): FormatName | undefined {
  const plain = ALIASES.get(name.toLowerCase()) ?? name.toLowerCase()
  return Object.hasOwn(FORMATS, plain) ? (plain as FormatName) : undefined
}

export const formatOfPath = (path: string): FormatName | undefined => formatNamed(extname(path).slice(1))

export function loadFormat(name: string): Promise<Format> {
  const known = formatNamed(name)
  const all = Object.keys(FORMATS)
  if (!known)
    throw new Problem(
      `There is no format "${name}". The formats are: ${all.join(', ')}`,
      didYouMean(name, all),
    )
  return FORMATS[known]()
}

/** Gives each notice the name of what it is about. */
export const readingOf = (options: TableOptions, origin: string): Reading => ({
  ...options,
  tell: (text) => notice(`${basename(origin)}: ${text}`),
})

/** Parses text, and names where it came from in any error. */
export async function parseAs(
  format: string,
  text: string,
  options: TableOptions,
  origin?: string,
): Promise<Value> {
  try {
    return await (await loadFormat(format)).read(
      text.replace(/^\ufeff/, ''),
      readingOf(options, origin ?? format),
    )
  } catch (error) {
    throw origin && error instanceof FormatProblem
      ? new Problem(`${origin}: ${error.message}`, error.hint)
      : error
  }
}

/** Throws if an option is given for something that has no use for it. */
export function refuseOptions(options: object, what: string): void {
  const [name] = Object.entries(options).find(([, value]) => value !== undefined) ?? []
  if (name) throw new Problem(`${name}= does not apply to ${what}`)
}

export const isSeparated = (format: string | undefined): boolean => format === 'csv' || format === 'tsv'
