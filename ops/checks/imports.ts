// Checks that imports point one way. Biome's noImportCycles rule checks for cycles between files.

import { readFileSync } from 'node:fs'
import { dirname, join, normalize } from 'node:path'
import { INSTALL_DIR } from '../../shared/config/config'

/** Lowest first. Each folder may import those before it. */
const LAYERS: Record<string, string[]> = {
  shared: [
    ...['base', 'config', 'protocol', 'values', 'shell', 'projects', 'auth'],
    ...['fleet', 'commands', 'text', 'formats', 'games', 'api'],
  ],
  ops: ['checks', 'launcher', 'containers', 'cli'],
}

/** What each top folder may import from outside itself. No service imports another. */
const MAY_IMPORT: Record<string, string[]> = {
  grammar: [],
  shared: ['package.json'],
  services: ['grammar', 'shared'],
  bin: ['grammar', 'shared'],
  // `nose eval` runs Shrimp with no fleet.
  ops: ['grammar', 'shared', 'services/shrimp', 'package.json'],
}

const partOf = (path: string): string => /^(?:services\/)?[^/]+/.exec(path)![0]

/** The entry points at the top of ops/ are above all its folders. -1 is a folder that LAYERS lacks. */
function layerOf(path: string): number {
  const [top, folder, ...rest] = path.split('/')
  const layers = LAYERS[top!]
  if (!layers) return 0
  return top === 'ops' && rest.length === 0 ? layers.length : layers.indexOf(folder!)
}

/** Why `file` may not import `specifier`, or undefined if it may. */
export function importFault(file: string, specifier: string): string | undefined {
  const isApi = specifier.startsWith('@/')
  const target = normalize(isApi ? join('shared/api', specifier.slice(2)) : join(dirname(file), specifier))
  const [from, to] = [partOf(file), partOf(target)]
  if (from !== to)
    return MAY_IMPORT[file.split('/')[0]!]!.includes(to) ? undefined : `${from} may not depend on ${to}`
  if (layerOf(file) < 0 || layerOf(target) < 0) return 'its folder is not among the LAYERS of this check'
  return layerOf(target) > layerOf(file) ? `that is a higher layer of ${from}/` : undefined
}

if (import.meta.main) {
  for (const file of new Bun.Glob(`{${Object.keys(MAY_IMPORT)}}/**/*.{ts,tsx,mjs}`).scanSync(INSTALL_DIR)) {
    // A regex, because Bun's scanner leaves out the imports of types.
    for (const [, specifier] of readFileSync(join(INSTALL_DIR, file), 'utf8').matchAll(
      /(?:from |import\(|^import |require\()'((?:\.|@\/)[^']*)'/gm,
    )) {
      const fault = importFault(file, specifier!)
      if (!fault) continue
      console.error(`${file} may not import ${specifier}: ${fault}`)
      process.exitCode = 1
    }
  }
}
