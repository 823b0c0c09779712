// A project's package.json.

import { join } from 'node:path'
import { cachedReader } from '../base/cached-file'

export type Manifest = {
  name?: string
  version?: string
  main?: string
  scripts: Record<string, string>
  packages: string[]
  isBroken?: boolean
}

const textIn = (field: unknown): string | undefined => (typeof field === 'string' ? field : undefined)

const read = cachedReader((text): Manifest => {
  try {
    const { name, version, main, scripts, dependencies, devDependencies } = Object(JSON.parse(text))
    const lines = Object.entries(Object(scripts)).filter(
      ([, line]) => typeof line === 'string' && line.trim(),
    )
    return {
      name: textIn(name),
      version: textIn(version),
      main: textIn(main),
      scripts: Object.assign(Object.create(null), Object.fromEntries(lines)),
      packages: Object.keys({ ...dependencies, ...devDependencies }),
    }
  } catch {
    return { scripts: {}, packages: [], isBroken: true }
  }
})

export const manifestIn = (folder: string): Manifest | undefined => read(join(folder, 'package.json'))

/** Whether a change to this file calls for an install. */
export const decidesPackages = (path: string): boolean =>
  /(?:^|\/)package\.json$|^(?:bun\.lockb?|package-lock\.json|yarn\.lock|pnpm-lock\.yaml|bunfig\.toml|\.npmrc)$|^patches\//.test(
    path,
  )
