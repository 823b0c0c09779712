// Which of a project's files go into its image.

import { lstatSync, readdirSync, realpathSync } from 'node:fs'
import { join, relative } from 'node:path'
import { isWithin, stampOf } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { ImportGraph } from '../../../shared/projects/imports'

/** Secrets, history, and what is installed for this machine. */
const LEFT_OUT =
  /(?:^|\/)(?:\.git|node_modules|\.?venv|__pycache__|\.DS_Store|\.npmrc|\.env(?:\.[^/]*)?|[^/]*\.env|\.nose-\w+\.tmp|[^/]+\.nose-build)$/
/** Where other tools keep their logins. */
const LOGINS = /(?:^|\/)\.(?:envrc|direnv|dev\.vars|netrc|pypirc|yarnrc\.yml|git-credentials|ssh|aws)$/
/** Nuxt builds a server that has its own packages. */
const BUILT_PACKAGES = /^\.output\/.*node_modules$/
const DATABASE = /(?<!^pub\/.*)\.(?:db|sqlite3?)(-wal|-shm|-journal)?$/i

/** Paths within the project. `links` gives the path that each link leads to. */
export type Contents = { files: string[]; links: Map<string, string>; databases: string[] }

function targetOf(folder: string, link: string): string {
  try {
    const real = realpathSync(join(folder, link))
    if (isWithin(real, folder)) return relative(folder, real)
  } catch {
    // A broken link is refused too.
  }
  throw new Problem(
    `${link} is a link that does not lead to a file in the project`,
    'Replace it with a copy.',
  )
}

export function contentsOf(folder: string): Contents {
  const contents: Contents = { files: [], links: new Map(), databases: [] }
  const folders = ['']
  for (const inner of folders) {
    for (const path of readdirSync(join(folder, inner)).map((name) => inner + name)) {
      const [isDatabase, isJournal] = DATABASE.exec(path) ?? []
      if (isJournal || LOGINS.test(path) || (LEFT_OUT.test(path) && !BUILT_PACKAGES.test(path))) continue
      const stats = lstatSync(join(folder, path))
      if (stats.isDirectory()) folders.push(`${path}/`)
      else if (stats.isSymbolicLink()) contents.links.set(path, targetOf(folder, path))
      else if (stats.isFile()) contents[isDatabase ? 'databases' : 'files'].push(path)
    }
  }
  return contents
}

export function refuseOutsideImports(folder: string, entries: string[]): void {
  for (const entry of entries) {
    const imported = [...new ImportGraph(join(folder, entry)).stamps.keys()]
    const outside = imported.find((file) => stampOf(file) && !isWithin(file, folder))
    if (outside)
      throw new Problem(
        `${entry} needs ${relative(folder, outside)}, which is outside the project`,
        'Copy it into the project, and import it from there.',
      )
  }
}
