// Which of a project's files are its code and templates, as against its data.

import { join } from 'node:path'
import { entriesIn, stampOf } from '../../shared/base/files'

/** Past this many names, the rest of a project is not looked at. */
const MAX_NAMES = 20_000

const CODE =
  /\.(?:[cm]?[jt]sx?|py|rb|ru|php|go|rs|pl|pm|lua|sh|exs?|java|kt|cs|wasm|sql|g(?:raph)?ql|vue|svelte|astro|mdx|s?css|less|html?|ejs|hbs|handlebars|mustache|njk|liquid|pug|eta|jinja2?|j2|tm?pl|gohtml|erb|twig|toml)$|(?:^|\/)(?:Procfile|bun\.lock|(?:package|[tj]sconfig)\.json|requirements\.txt|go\.mod)$|^(?:templates|views)\//
/** These may be templates and settings, or what the app stores. */
const TEXT = /\.(?:jsonc?|json5|ya?ml|ini|conf|cfg|xml|svg|md|markdown|txt|csv|tsv)$/
const SETTINGS = /(?:^|\/)(?:config|settings)[^/]*$|^config\//
/** Packages and caches; what apps fill; pub/, which is read at each request; and commands. */
const SKIPPED =
  /(?:^|\/)(?:node_modules|__pycache__|\.(?!output$)[^/]*)$|^(?:venv|vendor|target|uploads|tmp|logs|pub)$|^bin\/.*\.(?:tsx?|shrimp)$/

/** What a program that is given such a file is likely to write. */
const DATA = /\.(?:jsonl?|ndjson|csv|tsv|txt|db|sqlite3?|duckdb|log|out|pid)$/

/** The words of a command line that may be its code or settings: not the db.json of `json-server db.json`. */
export const filesNamedIn = (command: string): string[] =>
  command
    .replace(/>\s*\S+/g, '')
    .split(/\s+/)
    .filter((word) => !DATA.test(word) || SETTINGS.test(word))

export const isCode = (path: string): boolean => CODE.test(path)

/** Stamps, by path within the folder. Text counts only where the app's own writes can be told from saves. */
export function scanCode(folder: string, withText: boolean): Map<string, string> {
  const stamps = new Map<string, string>()
  const folders = ['']
  let names = 0
  for (const inner of folders) {
    for (const entry of names < MAX_NAMES ? entriesIn(join(folder, inner)) : []) {
      const path = inner + entry.name
      if (names++ > MAX_NAMES || SKIPPED.test(path)) continue
      if (entry.isDirectory()) folders.push(`${path}/`)
      else if (isCode(path) || (TEXT.test(path) && (withText || SETTINGS.test(path))))
        stamps.set(path, stampOf(join(folder, path)))
    }
  }
  return stamps
}
