// A project's package.json.

import { join } from 'node:path'
import { cachedReader } from '../base/cached-file'
import { messageOf } from '../base/problem'

export type Manifest = {
  main?: string
  scripts: Record<string, string>
  packages: string[]
  /** Why it could not be read. */
  fault?: string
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
  } catch (error) {
    return { scripts: {}, packages: [], fault: messageOf(error) }
  }
})

export const manifestIn = (folder: string): Manifest | undefined => read(join(folder, 'package.json'))
