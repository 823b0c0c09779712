// Reads the command line that starts an app: a Procfile's, or a script in package.json.

import { join, relative } from 'node:path'
import { cachedReader } from '../base/cached-file'
import { stampOf } from '../base/files'
import { manifestIn } from './manifest'

/** A line that only runs one file, such as `NODE_ENV=production bun src/index.ts`. */
export type FileLine = { runner: string; file: string; args: string[]; env: Record<string, string> }

const SCRIPT_CALL = /^(?:npm|pnpm|yarn|bun)\s+(?:run(?:-script)?\s+)?([\w:.-]+)$/
const FILE_LINE =
  /^(?:cross-env\s+)?((?:\w+=[\w./:,-]*\s+)*)(bun|node|tsx|ts-node|nodemon)\s+(?:(?:run|watch|--(?:hot|watch|bun|env-file(?:-if-exists)?=\.env))\s+)*([\w.][\w./-]*)((?:\s+[\w./:=,-]+)*)$/
/** These serve a site while it is being written. What they would show is what `build` makes. */
const DEVELOPMENT_SERVER =
  /^(?:(?:\w+=\S*|cross-env|npx|bunx|--bun)\s+)*(?:vite|react-scripts (?:--\S+ )*start|craco start|ng serve|parcel|webpack serve|webpack-dev-server|vue-cli-service serve|astro (?:dev|preview)|docusaurus start|(?:@11ty\/)?eleventy --serve)(?:\s|$)/
/** An && that is surely outside quotes and brackets. */
const AND = /(?<=^[^'"(]*)&&/
const CHANGES_FOLDER = /(?:^|[\s;&|(])cd\s/
/** A script with these would change the meaning of the line that it is put into. */
const NEEDS_OWN_SHELL = /[;|]|(?<!&)&(?!&)|\b(?:cd|export|exit|exec)\s/
const ENDINGS = ['', '.js', '.ts', '.mjs', '.cjs', '.tsx', '.jsx', '/index.js', '/index.ts', '/index.mjs']
/** Scripts may call each other in a circle. */
const MAX_SCRIPT_DEPTH = 5

/** Each process type's command line. */
const readProcfile = cachedReader((text) =>
  [...text.matchAll(/^([\w-]+)[ \t]*:[ \t]*(\S.*?)\s*$/gm)].map(([, type, line]) => ({ type, line })),
)

/** `npm start` and its like become the script's own line, which spares a process and shows what is run. */
function expanded(line: string, scripts: Record<string, string>, depth = 0, isAlone = true): string {
  const name = SCRIPT_CALL.exec(line.trim())?.[1]
  if (!name || !scripts[name] || depth > MAX_SCRIPT_DEPTH) return line.trim()
  const bodies = [scripts[`pre${name}`], scripts[name]].filter((body) => body !== undefined)
  const hasShell = isAlone && bodies.length === 1
  return bodies
    .map((body) => {
      // After a cd, the scripts are those of another package.json.
      const parts = CHANGES_FOLDER.test(body) ? [body] : body.split(AND)
      const whole = parts
        .map((part) => expanded(part, scripts, depth + 1, hasShell && parts.length === 1))
        .join(' && ')
      return !hasShell && NEEDS_OWN_SHELL.test(body) ? `( ${whole} )` : whole
    })
    .join(' && ')
}

export function startLineIn(folder: string): string | undefined {
  const scripts = manifestIn(folder)?.scripts ?? {}
  const web = readProcfile(join(folder, 'Procfile'))?.find(({ type }) => type === 'web')?.line
  const given = web ?? (scripts.start && 'npm start')
  const line = given && expanded(given, scripts)
  // What comes before the last command only prepares, as in `vite build && node server.js`.
  const isSite = line && scripts.build && DEVELOPMENT_SERVER.test(line.split('&&').at(-1)!.trim())
  return line && !isSite ? line : undefined
}

/** The Procfile's other lines, such as `release` and `worker`. */
export const unusedProcessesIn = (folder: string): string[] =>
  readProcfile(join(folder, 'Procfile'))?.flatMap(({ type }) => (type === 'web' ? [] : type!)) ?? []

export function readFileLine(line: string): FileLine | undefined {
  const [, settings = '', runner, file, args = ''] = FILE_LINE.exec(line) ?? []
  if (!runner || !file) return undefined
  const words = (text: string): string[] => text.split(/\s+/).filter(Boolean)
  const env = Object.fromEntries(words(settings).map((setting) => setting.split('=')))
  return { runner, file, args: words(args), env }
}

/** The file that Node or Bun would run for this name, relative to the folder. */
export function findFile(folder: string, name: string): string | undefined {
  const main = relative(folder, join(folder, name)) === '' ? manifestIn(folder)?.main : undefined
  const path = ENDINGS.map((ending) => join(folder, main ?? name) + ending).find(stampOf)
  return path && relative(folder, path)
}
