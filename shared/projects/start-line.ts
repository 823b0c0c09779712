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
  /^(?:\w+=\S*\s+)*(?:vite|react-scripts start|craco start|ng serve|parcel|webpack serve|webpack-dev-server|vue-cli-service serve|astro (?:dev|preview)|docusaurus start|(?:npx @11ty\/)?eleventy --serve)(?:\s|$)/
const ENDINGS = ['', '.js', '.ts', '.mjs', '.cjs', '.tsx', '.jsx', '/index.js', '/index.ts', '/index.mjs']
/** Scripts may call each other in a circle. */
const MAX_SCRIPT_DEPTH = 5

const webLine = cachedReader((text) => /^web[ \t]*:[ \t]*(\S.*?)\s*$/m.exec(text)?.[1])

/** `npm start` and its like become the script's own line, since npm may not be installed. */
function expanded(line: string, scripts: Record<string, string>, depth = 0): string {
  const name = SCRIPT_CALL.exec(line.trim())?.[1]
  if (!name || !scripts[name] || depth > MAX_SCRIPT_DEPTH) return line.trim()
  return [scripts[`pre${name}`], scripts[name]]
    .flatMap((script) => script?.split(/(?<=^[^'"]*)&&/) ?? [])
    .map((part) => expanded(part, scripts, depth + 1))
    .join(' && ')
}

export function startLineIn(folder: string): string | undefined {
  const scripts = manifestIn(folder)?.scripts ?? {}
  const given = webLine(join(folder, 'Procfile')) ?? (scripts.start && 'npm start')
  const line = given && expanded(given, scripts)
  return line && !(scripts.build && DEVELOPMENT_SERVER.test(line)) ? line : undefined
}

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
