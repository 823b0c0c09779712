// Declares the modules that a project can import without installing them.

import { join } from 'node:path'
import { INSTALL_DIR } from '../../config/config'

export const API = join(INSTALL_DIR, 'shared/api')
/** With this before its name, a module is found by `paths` and not by its declaration here. */
export const BUILT_IN = 'built-in:'

/** The most used parts. Each one adds to every check's time, and the others can be imported all the same. */
const HONO_PARTS = `basic-auth bearer-auth body-limit bun cookie cors csrf factory html http-exception jsx jwt
  logger secure-headers streaming validator`

/** Bun's types declare these already, but out of completion's sight. */
const BUN_MODULES = ['bun:sqlite', 'bun:test', 'node:crypto', 'node:fs', 'node:fs/promises', 'node:os']

/** A game or a browser command gets each of these as an address. */
const ASSETS = ['png', 'gif', 'jpg', 'jpeg', 'webp', 'svg', 'wav', 'mp3', 'ogg']

export const honoModules = (): string[] => ['hono', ...HONO_PARTS.split(/\s+/).map((part) => `hono/${part}`)]

export const apiModules = (): string[] =>
  [...new Bun.Glob('**/*.ts').scanSync(API)].sort().map((file) => `@/${file.slice(0, -'.ts'.length)}`)

function offer(name: string): string {
  const exported = name === 'hono/jsx' ? ['*', '{ default }'] : ['*']
  return `declare module '${name}' { ${exported.map((what) => `export ${what} from '${BUILT_IN}${name}';`).join(' ')} }`
}

/**
 * Completion offers to import only from the project's own files and packages, and from modules that are declared
 * by name. So each of `offered` is declared, as itself.
 */
export const declarations = (offered: string[]): string =>
  [
    ...offered.map(offer),
    ...BUN_MODULES.map((name) => `declare module '${name}' { export * from '${name}' }`),
    ...ASSETS.map((type) => `declare module '*.${type}' { const address: string; export default address }`),
    // These run, but TypeScript cannot follow them.
    "declare module 'npm:*'",
    "declare module 'https://*'",
  ].join('\n')
