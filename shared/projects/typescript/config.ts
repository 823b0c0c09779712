// The settings under which TypeScript sees a project as it really runs. They follow `HostProcess` in the
// webapps service for apps, and `bunFor` for commands.

import { readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { createPathsMatcher, type TsConfigJson, type TsConfigResult } from 'get-tsconfig'
import { isFolder, stampOf } from '../../base/files'
import { INSTALL_DIR } from '../../config/config'
import type { Documents } from '../../protocol/editor'
import { builtFolders } from '../own-files'
import { jsxSourceOf, ownConfigs } from '../tsconfig'
import { packagesDir } from '../user-code'
import { API, apiModules, BUILT_IN, declarations, honoModules } from './declarations'

type Paths = Record<string, string[]>
type Options = Record<string, unknown>

const DECLARATIONS = '.nose-types.d.ts'
const HONO_BUN = join(INSTALL_DIR, 'services/webapps/host/hono-bun.ts')

/** A project's own settings replace these. */
const DEFAULTS: Options = {
  strict: true,
  lib: ['ESNext', 'DOM', 'DOM.Iterable', 'DOM.AsyncIterable'],
  types: ['*'],
  noUncheckedSideEffectImports: false,
}

/** How Bun runs code, whatever the project's settings say. */
const AS_BUN_RUNS: Options = {
  target: 'ESNext',
  module: 'Preserve',
  moduleResolution: 'bundler',
  moduleDetection: 'force',
  allowJs: true,
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  skipLibCheck: true,
  noEmit: true,
}

/** Settings that are about output, or that TypeScript 7 no longer has. */
const IGNORED =
  /^(?:baseUrl|rootDir|out\w*|composite|incremental|tsBuildInfoFile|declaration\w*|emitDeclarationOnly|downlevelIteration|esModuleInterop|allowSyntheticDefaultImports|plugins)$/

/** Absolute, and with `baseUrl` as one more of them. */
function ownPaths(own: TsConfigResult): Paths {
  const { paths = {}, baseUrl } = own.config.compilerOptions ?? {}
  const patterns = [...Object.keys(paths), ...(baseUrl ? ['*'] : [])]
  try {
    const match = createPathsMatcher(own)
    // A pattern matches itself, which leaves the star in each of its targets.
    return Object.fromEntries(patterns.map((pattern) => [pattern, match?.(pattern) ?? []]))
  } catch {
    return {}
  }
}

/** The type declarations under an entry of a package's `exports`. */
function typesIn(entry: unknown): string | undefined {
  if (typeof entry !== 'object' || !entry) return undefined
  const { types, import: imported } = entry as { types?: unknown; import?: unknown }
  return typeof types === 'string' ? types : typesIn(imported)
}

/** Each of Hono's entries by name, since `paths` do not follow a package's `exports`. */
function honoEntries(hono: string, name: string): Paths {
  const { exports = {} } = JSON.parse(readFileSync(join(hono, 'package.json'), 'utf8'))
  const entries = Object.entries(exports).flatMap(([inner, entry]) => {
    const types = typesIn(entry)
    return types ? [[name + inner.slice(1), [join(hono, types)]]] : []
  })
  return Object.fromEntries(entries)
}

const ownHono = (folder: string): string | undefined =>
  [join(folder, 'node_modules/hono')].find((hono) => stampOf(join(hono, 'package.json')))

/** `@/`, and the project's own Hono or else ours. Either gets our `hono/bun`, unless it has its own. */
const ourPaths = (folder: string, prefix: string): Paths => ({
  [`${prefix}@/*`]: [join(API, '*')],
  [`${prefix}hono/bun`]: [HONO_BUN],
  ...honoEntries(ownHono(folder) ?? join(packagesDir(), 'hono'), `${prefix}hono`),
})

function bunTypes(folder: string): string {
  const own = join(folder, 'node_modules/@types/bun')
  const ours = (): string => dirname(Bun.resolveSync('@types/bun/package.json', import.meta.dir))
  return join(isFolder(own) ? own : ours(), 'index.d.ts')
}

const excludedBy = (own: TsConfigResult[]): string[] =>
  own.flatMap(({ path, config }) => config.exclude?.map((name) => resolve(dirname(path), name)) ?? [])

/** The absolute patterns that the project's own settings leave out of checking. */
export const excludedIn = (folder: string): string[] => excludedBy(ownConfigs(folder))

/** The files that make `root` a TypeScript project. Where they differ, the first of `own` counts. */
function filesFor(
  root: string,
  folder: string,
  own: TsConfigResult[],
  jsxImportSource = 'hono/jsx',
): Documents {
  const chosen: TsConfigJson.CompilerOptions[] = own.map(({ config }) => config.compilerOptions ?? {})
  const options: Options = Object.assign({}, ...chosen.toReversed())
  const types = chosen.flatMap((each) => each.types ?? [])
  const paths: Paths = {}
  for (const more of [...own.map(ownPaths), ourPaths(folder, ''), ourPaths(folder, BUILT_IN)])
    for (const [pattern, targets] of Object.entries(more))
      paths[pattern] = [...(paths[pattern] ?? []), ...targets]
  const compilerOptions = {
    ...DEFAULTS,
    ...Object.fromEntries(Object.entries(options).filter(([name]) => !IGNORED.test(name))),
    ...AS_BUN_RUNS,
    ...(options.jsx === 'react' && options.jsxFactory ? {} : { jsx: 'react-jsx', jsxImportSource }),
    ...(types.length > 0 && { types }),
    paths,
  }
  // A declaration would hide the project's own module of that name.
  const hasOwnAlias = chosen.some((each) =>
    Object.keys(each.paths ?? {}).some((name) => name.startsWith('@/')),
  )
  const offered = [...(hasOwnAlias ? [] : apiModules()), ...(ownHono(folder) ? [] : honoModules())]
  return {
    [join(root, 'tsconfig.json')]: JSON.stringify({
      compilerOptions,
      files: [bunTypes(folder), DECLARATIONS],
      include: ['**/*'],
      exclude: ['**/node_modules', ...builtFolders(folder), ...excludedBy(own)],
    }),
    [join(root, DECLARATIONS)]: declarations(offered),
  }
}

/**
 * The text of each file that TypeScript needs for a project, by the path at which it must stand. The project's own
 * settings and JSX come first, and then `@/`, Hono and Bun. Commands never run under the project's own settings,
 * so if it has any, bin/ gets files of its own.
 */
export function typeFiles(folder: string): Documents {
  const [own, jsx] = [ownConfigs(folder), jsxSourceOf(folder)]
  const forCommands = own.length > 0 || jsx ? filesFor(join(folder, 'bin'), folder, []) : {}
  return { ...filesFor(folder, folder, own, jsx), ...forCommands }
}
