// Imports point one way: services and bin → grammar and shared. No service imports another.

import { readFileSync } from 'node:fs'
import { dirname, join, normalize } from 'node:path'
import { INSTALL_DIR } from '../../shared/config/config'

const MAY_IMPORT: Record<string, string[]> = {
  services: ['grammar', 'shared'],
  bin: ['grammar', 'shared'],
  grammar: [],
  shared: ['package.json'],
}

const partOf = (path: string): string => /^(?:services\/)?[^/]+/.exec(path)![0]

export function isAllowed(file: string, specifier: string): boolean {
  const target = specifier.startsWith('@/') ? 'shared' : partOf(normalize(join(dirname(file), specifier)))
  return target === partOf(file) || MAY_IMPORT[file.split('/')[0]!]!.includes(target)
}

if (import.meta.main) {
  for (const file of new Bun.Glob(`{${Object.keys(MAY_IMPORT)}}/**/*.{ts,tsx}`).scanSync(INSTALL_DIR)) {
    // By pattern, because a transpiler would drop the imports of types.
    for (const [, specifier] of readFileSync(join(INSTALL_DIR, file), 'utf8').matchAll(
      /(?:from |import\(|^import |require\()'((?:\.|@\/)[^']*)'/gm,
    )) {
      if (isAllowed(file, specifier!)) continue
      console.error(`${file} may not import ${specifier}`)
      process.exitCode = 1
    }
  }
}
