// What an app needs in order to run elsewhere.

import { realpathSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { namesIn } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { projectDir } from '../../../shared/config/paths'
import { ownerTimeZone } from '../../../shared/config/settings'
import { adviceFor, whyNoApp } from '../../../shared/projects/advice'
import { projectEnvironment, readSecrets, type Variables } from '../../../shared/projects/environment'
import { jobFiles } from '../../../shared/projects/jobs'
import { secretIn } from '../../../shared/projects/leaks'
import { manifestIn } from '../../../shared/projects/manifest'
import { privacyFile } from '../../../shared/projects/privacy'
import { claimState } from '../../../shared/projects/project-state'
import { isBuilding } from '../../../shared/projects/sites'
import type { Start } from '../../../shared/projects/start'
import { webappOf } from '../../../shared/projects/webapp'
import { type Contents, contentsOf, refuseOutsideImports } from './contents'

export type Plan = Contents & {
  app: string
  source: string
  start?: Start
  /** Why it needs a volume, if it does. */
  keepsData?: string
  replicas: number
  hasJobs: boolean
  hasPackages: boolean
  wasPrivate: boolean
  /** Its secrets and .env, and apart from them the names with no value, which Swarm takes for no secret. */
  secrets: Variables
  blanks: string[]
  timeZone: string
}

const REPLICAS = { usual: 3, most: 100 }
/** A larger file is not searched for signs of storage or for secrets. */
const MAX_SEARCHED_BYTES = 20_000_000

/** Written out, and not as a $VARIABLE. The rest of bunfig.toml is needed, so it cannot be left out. */
const REGISTRY_LOGIN = /\b(?:token|password)["']?\s*=\s*["'][^$"']|:\/\/[^\s/:@]*:[^$\s/@][^\s/@]*@/
const SERVER_CODE = /^(?!pub\/|bin\/).*\.(?:[cm]?[jt]sx?|py|rb|php|go|sh)$|^package\.json$|^Procfile$/
const STORAGE: [RegExp, string][] = [
  [/['"]@\/state['"]/, '@/state'],
  [/(?:bun|node):sqlite|\bsqlite3\b|\bsqlite:|@libsql\/|\bnew SQLite3\b/, 'SQLite'],
  [/\bdataPath\b|\bNOSE_DATA\b/, 'its data folder'],
]

/** Refuses a file that holds a secret, and gives the first sign that the code stores something. */
async function search(source: string, files: string[], secrets: Variables): Promise<string | undefined> {
  let sign: string | undefined
  for (const path of files.filter((file) => Bun.file(join(source, file)).size <= MAX_SEARCHED_BYTES)) {
    const content = await readFile(join(source, path))
    const leaked = secretIn(content, secrets)
    if (leaked)
      throw new Problem(
        `${path} has the value of the secret ${leaked}, which would go into the image`,
        'Take it out of the file. If it is no secret, keep it in .env instead.',
      )
    if (/(?:^|\/)\.?bunfig\.toml$/.test(path) && REGISTRY_LOGIN.test(String(content)))
      throw new Problem(
        `${path} has a registry's token or password, which would go into the image`,
        'Move it to .npmrc, which stays behind.',
      )
    const used = !sign && SERVER_CODE.test(path) && STORAGE.find(([pattern]) => pattern.test(String(content)))
    if (used) sign = `${path} uses ${used[1]}`
  }
  return sign
}

function countReplicas(asked: number | undefined, keepsData: string | undefined): number {
  if (asked !== undefined && !(Number.isInteger(asked) && asked >= 1 && asked <= REPLICAS.most))
    throw new Problem(`replicas must be a whole number from 1 to ${REPLICAS.most}`)
  if (keepsData && (asked ?? 1) > 1)
    throw new Problem(
      `It can have only one replica, because ${keepsData}, and replicas cannot share those files`,
      'To have more, keep its data in a database server.',
    )
  return asked ?? (keepsData ? 1 : REPLICAS.usual)
}

export async function planFor(app: string, replicas?: number): Promise<Plan> {
  const source = realpathSync(projectDir(app))
  const { start, site } = webappOf(app)
  const contents = contentsOf(source)
  const jobs = jobFiles(app).map((file) => `jobs/${basename(file)}`)
  if (isBuilding(app)) throw new Problem(`${app} is being built`, 'Ship it when the build has ended.')
  if (!start && !site) throw new Problem(`${app} has no app to ship`, whyNoApp(app))
  if (!start && adviceFor(app))
    throw new Problem(`${app} would serve more there than it does here`, adviceFor(app))
  refuseOutsideImports(source, start?.kind === 'module' ? [start.file, ...jobs] : jobs)

  const sign = await search(source, contents.files, await readSecrets(app))
  const signs = [
    sign,
    contents.databases[0] && `${contents.databases[0]} is a database`,
    namesIn(join(claimState(app), 'data')).length > 0 && 'its data folder has files',
  ]
  const keepsData = start || jobs.length > 0 ? signs.find(Boolean) || undefined : undefined
  const variables = Object.entries(await projectEnvironment(app))
  return {
    ...contents,
    app,
    source,
    start,
    keepsData,
    replicas: countReplicas(replicas, keepsData),
    hasJobs: jobs.length > 0,
    // A built site needs none of the packages that built it.
    hasPackages: Boolean(manifestIn(source)?.packages.length && (start || jobs[0] || site?.kind !== 'built')),
    wasPrivate: (await privacyFile(app).read()) !== undefined,
    secrets: Object.fromEntries(variables.filter(([, value]) => value)),
    blanks: variables.flatMap(([name, value]) => (value ? [] : name)),
    timeZone: await ownerTimeZone(),
  }
}
