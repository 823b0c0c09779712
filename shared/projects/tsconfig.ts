// What a project's own TypeScript settings choose. Bun itself follows their `paths`.

import { dirname, join, resolve } from 'node:path'
import type { TsConfigJson } from 'get-tsconfig'
import { stampOf } from '../base/files'
import { manifestIn } from './manifest'

export const tsconfigIn = (folder: string): string | undefined =>
  ['tsconfig.json', 'jsconfig.json'].map((name) => join(folder, name)).find(stampOf)

/** Where an import may be by the `paths` of the files that tsconfig.json refers to, which Bun does not read. */
export function referredPaths(folder: string): (specifier: string) => string[] {
  const file = tsconfigIn(folder)
  try {
    const { parseTsconfig, createPathsMatcher }: typeof import('get-tsconfig') = require('get-tsconfig')
    const matchers = ((file && parseTsconfig(file).references) || [])
      .map(({ path }) => resolve(folder, path))
      .map((path) => createPathsMatcher({ path, config: parseTsconfig(path) }))
    return (specifier) => matchers.flatMap((match) => match?.(specifier) ?? [])
  } catch {
    return () => []
  }
}

/** Vite's templates keep the settings in files that tsconfig.json refers to. */
function optionsIn(file: string, depth = 0): TsConfigJson.CompilerOptions[] {
  try {
    const { parseTsconfig }: typeof import('get-tsconfig') = require('get-tsconfig')
    const { compilerOptions = {}, references = [] } = parseTsconfig(file)
    const referred = depth > 0 ? [] : references.map(({ path }) => resolve(dirname(file), path))
    return [compilerOptions, ...referred.flatMap((path) => optionsIn(path, depth + 1))]
  } catch {
    // What it extends may not be installed yet.
    return []
  }
}

/**
 * The package whose JSX the project chooses, or nothing for Hono's. It chooses by `jsxImportSource`, or by
 * depending on React or Preact. For an index.tsx with no tsconfig.json, a dependency alone is no choice.
 */
export function jsxSourceOf(folder: string): string | undefined {
  const file = tsconfigIn(folder)
  const named = file && optionsIn(file).find(({ jsxImportSource }) => jsxImportSource)?.jsxImportSource
  if (named || (!file && stampOf(join(folder, 'index.tsx')))) return named
  return ['react', 'preact'].find((name) => manifestIn(folder)?.packages.includes(name))
}
