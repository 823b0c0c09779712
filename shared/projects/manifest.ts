// A project's package.json.

import { join } from 'node:path'
import { cachedReader } from '../base/cached-file'

export type Manifest = {
  main?: string
  scripts: Record<string, string>
  packages: string[]
  isBroken?: boolean
}

const read = cachedReader((text): Manifest => {
  try {
    const { main, scripts, dependencies, devDependencies } = Object(JSON.parse(text))
    const lines = Object.entries(Object(scripts)).filter(
      ([, line]) => typeof line === 'string' && line.trim(),
    )
    return {
      main: typeof main === 'string' ? main : undefined,
      scripts: Object.assign(Object.create(null), Object.fromEntries(lines)),
      packages: Object.keys({ ...dependencies, ...devDependencies }),
    }
  } catch {
    return { scripts: {}, packages: [], isBroken: true }
  }
})

export const manifestIn = (folder: string): Manifest | undefined => read(join(folder, 'package.json'))
