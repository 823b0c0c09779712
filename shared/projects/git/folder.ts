// A project's folder as git would see it. It is read here and not by git, which would obey the folder's attributes.

import { constants, type Stats } from 'node:fs'
import { lstat, readdir, readFile, readlink } from 'node:fs/promises'
import { join } from 'node:path'
import ignore, { type Ignore } from 'ignore'
import { ifMissing } from '../../base/problem'
import { projectDir } from '../../config/paths'
import { stampFrom } from '../building/tree-stamps'
import { lastBuild, OUTPUT_FOLDERS } from '../output'
import { isPrivate } from '../versions'
import { GIT_LIMITS } from './repository'
import { foldersOf, tooManyFiles } from './tree'

/** `local` never leaves this computer: it is private, or .gitignore names it. `output` was made by a build. */
export type Kind = 'code' | 'local' | 'output'
export type Found = { kind: Kind; stats: Stats }

/** What running programs leave about. */
const LEFT_BY_APPS = /^(?:logs|tmp|uploads)(?:\/|$)|(?:^|\/)__pycache__$|\.(?:log|pid|swp)$/
/** Where other tools keep keys and logins, and an editor's copies of a .env file. */
const CREDENTIALS =
  /(?:^|\/)(?:\.(?:ssh|aws|gnupg|npmrc|netrc|pypirc|pgpass|htpasswd|git-credentials)|#?\.(?:env(?:rc)?|dev\.vars)(?:[-_.~#][^/]*)?|id_(?:rsa|dsa|ecdsa|ed25519)|[^/]*\.(?:pem|key|p12|pfx))$/i
/** Hashes are remembered for this many files, so that a push reads only what was saved since the last. */
const MAX_HASHES = 50_000

const hashes = new Map<string, string>()

/** A link's content is its target. A pipe or a link that an app swaps in meanwhile is not waited on or followed. */
export const contentOf = (file: string, stats: Stats): Promise<Buffer> =>
  stats.isSymbolicLink()
    ? readlink(file, 'buffer')
    : readFile(file, { flag: constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK })

/** The name that git gives this content. */
export async function hashOf(file: string, stats: Stats): Promise<string> {
  if (stats.size > GIT_LIMITS.fileBytes) return 'too large'
  const key = `${stampFrom(stats)}-${stats.ctimeMs}`
  const known = hashes.get(key)
  if (known) return known
  const content = await contentOf(file, stats)
  const hash = new Bun.CryptoHasher('sha1').update(`blob ${content.length}\0`).update(content).digest('hex')
  if (hashes.size >= MAX_HASHES) hashes.clear()
  // A file's times are coarse, so one that was just written could change again and keep them.
  if (Date.now() - stats.ctimeMs > 2000) hashes.set(key, hash)
  return hash
}

type Rules = { folder: string; patterns: Ignore }[]

/** The nearest .gitignore that has a say decides. */
function isIgnored(path: string, rules: Rules): boolean {
  for (const { folder, patterns } of rules.toReversed()) {
    const { ignored, unignored } = patterns.test(path.slice(folder.length))
    if (ignored || unignored) return ignored
  }
  return false
}

async function withRulesOf(root: string, folder: string, outer: Rules): Promise<Rules> {
  const file = join(root, folder, '.gitignore')
  const stats = await lstat(file).catch(ifMissing)
  if (!stats?.isFile() || stats.size > GIT_LIMITS.fileBytes) return outer
  const patterns = ignore({ ignorecase: false, allowRelativePaths: true })
  return [...outer, { folder, patterns: patterns.add(String(await contentOf(file, stats))) }]
}

/** Finds all the code, and of the other kinds only what is at, above or below one of the `tracked` paths. */
export async function scanFolder(project: string, tracked: Set<string>): Promise<Map<string, Found>> {
  const root = projectDir(project)
  const above = new Set([...tracked].flatMap(foldersOf))
  const outputs = lastBuild(project)?.made.filter((name) => OUTPUT_FOLDERS.includes(name)) ?? []
  const found = new Map<string, Found>()
  const folders = [{ folder: '', kind: 'code' as Kind, rules: [] as Rules, isWanted: false }]
  for (const outer of folders) {
    const names = (await readdir(join(root, outer.folder)).catch(ifMissing)) ?? []
    const rules = names.includes('.gitignore')
      ? await withRulesOf(root, outer.folder, outer.rules)
      : outer.rules
    const visit = async (path: string): Promise<void> => {
      const stats = await lstat(join(root, path)).catch(ifMissing)
      if (!stats) return
      const isWanted = outer.isWanted || tracked.has(path)
      const isTracked = isWanted || above.has(path)
      const isLocal =
        isPrivate(path) ||
        CREDENTIALS.test(path) ||
        (!isTracked && LEFT_BY_APPS.test(path)) ||
        isIgnored(stats.isDirectory() ? `${path}/` : path, rules)
      const kind = outputs.includes(path) ? 'output' : isLocal && outer.kind === 'code' ? 'local' : outer.kind
      if (kind !== 'code' && !isTracked) return
      if (stats.isDirectory()) folders.push({ folder: `${path}/`, kind, rules, isWanted })
      else if (stats.isFile() || stats.isSymbolicLink()) found.set(path, { kind, stats })
    }
    await Promise.all(names.map((name) => visit(outer.folder + name)))
    if (found.size > GIT_LIMITS.files + tracked.size) throw tooManyFiles()
  }
  return found
}
