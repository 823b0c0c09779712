import { readFileSync } from 'node:fs'
import { dirname, extname, resolve } from 'node:path'
import { stampOf } from '../base/files'

const LOADERS: Record<string, 'ts' | 'tsx'> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.tsx': 'tsx',
  '.js': 'tsx',
  '.mjs': 'tsx',
  '.cjs': 'tsx',
  '.jsx': 'tsx',
}
const ENDINGS = ['', '.tsx', '.ts', '.jsx', '.js', '.mjs', '.json', '/index.tsx', '/index.ts', '/index.js']

function relativeImports(file: string): string[] {
  const loader = LOADERS[extname(file)]
  try {
    const found = loader ? new Bun.Transpiler({ loader }).scanImports(readFileSync(file)) : []
    return found.map(({ path }) => path).filter((path) => /^\.{0,2}\//.test(path))
  } catch {
    // Whoever imports the file reports what is wrong with it.
    return []
  }
}

/** The state of a file and of all that it imports by path, including imports that do not exist yet. */
export class ImportGraph {
  readonly stamps = new Map<string, string>()

  constructor(entry: string) {
    this.stamps.set(entry, stampOf(entry))
    // A Map's iterator also visits what is added on the way.
    for (const [file, stamp] of this.stamps) {
      for (const path of stamp ? relativeImports(file) : []) {
        const base = resolve(dirname(file), path)
        const candidates = [...ENDINGS.map((ending) => base + ending), base.replace(/\.js(x?)$/, '.ts$1')]
        const existing = candidates.find(stampOf)
        for (const next of existing ? [existing] : candidates)
          if (!this.stamps.has(next)) this.stamps.set(next, stampOf(next))
      }
    }
  }

  hasChanged(): boolean {
    for (const [file, stamp] of this.stamps) if (stampOf(file) !== stamp) return true
    return false
  }
}
