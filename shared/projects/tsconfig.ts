// What a project's own TypeScript settings choose. Bun itself follows their `paths`.

import { dirname, join, resolve } from 'node:path'
import type { TsConfigResult } from 'get-tsconfig'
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

function configsFrom(path: string, depth = 0): TsConfigResult[] {
  try {
    const { parseTsconfig }: typeof import('get-tsconfig') = require('get-tsconfig')
    const config = parseTsconfig(path)
    const referred =
      depth > 0 ? [] : (config.references ?? []).map((other) => resolve(dirname(path), other.path))
    return [{ path, config }, ...referred.flatMap((other) => configsFrom(other, depth + 1))]
  } catch {
    // What it extends may not be installed yet.
    return []
  }
}

/** The project's tsconfig.json, and then the files that it refers to, where Vite's templates keep the settings. */
export function ownConfigs(folder: string): TsConfigResult[] {
  const file = tsconfigIn(folder)
  return file ? configsFrom(file) : []
}

/**
 * The package whose JSX the project chooses, or nothing for Hono's. It chooses by `jsxImportSource`, or by
 * depending on React or Preact. For an index.tsx with no tsconfig.json, a dependency alone is no choice.
 */
export function jsxSourceOf(folder: string): string | undefined {
  const file = tsconfigIn(folder)
  const named = ownConfigs(folder)
    .map(({ config }) => config.compilerOptions?.jsxImportSource)
    .find(Boolean)
  if (named || (!file && stampOf(join(folder, 'index.tsx')))) return named
  return ['react', 'preact'].find((name) => manifestIn(folder)?.packages.includes(name))
}
