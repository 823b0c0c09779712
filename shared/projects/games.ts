// A project's own games, which it serves at its address if it has nothing else to serve.

import { join } from 'node:path'
import { cachedReader } from '../base/cached-file'
import { exportedValue } from '../base/exports'
import { namesIn } from '../base/files'
import { DEFAULT_PROJECT } from '../config/names'
import { projectDir } from '../config/paths'
import { needsBuild, type Site } from './sites'

/** `file` is its path from the project's folder, starting with a slash. */
export type GameFile = { name: string; file: string }

const SCRIPT = /^([^.\s]\S*?)(?<!\.d|\.test)\.tsx?$/

const isGame = cachedReader((source, path) => {
  try {
    return exportedValue(path, 'game') === true
  } catch {
    // A syntax error must not take the address away. Bundling reports it.
    return /^export const game\b[^=\n]*= *true\b/m.test(source)
  }
})

export function gamesIn(project: string): GameFile[] {
  const bin = join(projectDir(project), 'bin')
  const files = namesIn(bin).sort()
  return files.flatMap((file) => {
    const name = SCRIPT.exec(file)?.[1]
    // As for any command, the .ts file wins.
    if (!name || (file.endsWith('.tsx') && files.includes(`${name}.ts`))) return []
    return isGame(join(bin, file)) ? { name, file: `/bin/${file}` } : []
  })
}

/** `root` holds the owner's own things, so it is never shown unasked. */
export function gamesSiteOf(project: string): Site | undefined {
  if (project === DEFAULT_PROJECT || gamesIn(project).length === 0 || needsBuild(project)) return undefined
  return { kind: 'games', folder: projectDir(project), project }
}
