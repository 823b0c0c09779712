// Writes the folder of a shipped app.

import { existsSync } from 'node:fs'
import { chmod, copyFile, cp, mkdir, realpath, rename, rm, symlink, writeFile } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { cancelSignal } from '@/terminal'
import { isFolder, isWithin, namesIn, StoredFile, tempBeside, writeAtomic } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { config, INSTALL_DIR } from '../../../shared/config/config'
import { isProjectName } from '../../../shared/config/names'
import { projectDir, projectState } from '../../../shared/config/paths'
import { buildRecordPath } from '../../../shared/projects/output'
import { Archive } from '../files/archive'
import { DOCKER_IGNORE, dockerfileFor } from './image'
import { type Extras, readmeFor } from './notes'
import type { Plan } from './plan'
import { CADDYFILE, deployScriptFor, stackFileFor } from './stack'

/** The part of Pluto that serves an app. */
const RUNTIME = ['services/webapps', 'shared', 'package.json', 'bun.lock', 'tsconfig.json', 'LICENSE']

const markIn = (folder: string): StoredFile<{ app: string }> =>
  new StoredFile(join(folder, 'shipped.json'), 0o644)

/** The real path of a place that may not exist yet. */
const realPlace = async (path: string): Promise<string> =>
  existsSync(path) ? realpath(path) : join(await realPlace(dirname(path)), basename(path))

export async function chooseFolder(
  app: string,
  asked: string | undefined,
  { holdsPrivate, force }: { holdsPrivate: boolean; force: boolean },
): Promise<string> {
  const folder = resolve(asked ?? join(config().dir, '_shipped', app))
  const real = await realPlace(folder)
  const [top = '', inner] = relative(await realpath(config().dir), real).split('/')
  const elsewhere = `Leave the folder out, and it goes to ~/_shipped/${app}.`
  if (isWithin(real, await realpath(projectDir(app))))
    throw new Problem(`${app} cannot be shipped into itself`, elsewhere)
  if (isProjectName(top) && (holdsPrivate || inner === 'pub'))
    throw new Problem(
      `${folder} is in a project, whose files are kept in versions and may be served`,
      elsewhere,
    )
  if (existsSync(folder) && !isFolder(folder)) throw new Problem(`${folder} is a file`, elsewhere)
  if (namesIn(folder).every((name) => name === '.git')) return folder
  if ((await markIn(folder).read())?.app !== app)
    throw new Problem(`${folder} has other files in it`, 'Name a new or empty folder.')
  if (!force)
    throw new Problem(
      `${app} was shipped to ${folder} before`,
      'To replace that, and any changes to its Dockerfile, Caddyfile and stack.yml, add force=true.',
    )
  return folder
}

async function placeFor(path: string): Promise<string> {
  cancelSignal().throwIfAborted()
  await mkdir(dirname(path), { recursive: true })
  return path
}

/** A database in the project's own folder moves to the volume, and a link takes its place. */
const nameInVolume = (database: string): string => `project--${database.replaceAll('/', '--')}`

async function writeApp({ source, files, links, databases, keepsData }: Plan, to: string): Promise<void> {
  for (const path of keepsData ? files : [...files, ...databases])
    await copyFile(join(source, path), await placeFor(join(to, path)))
  for (const [path, target] of links)
    await symlink(relative(dirname(path), target) || '.', await placeFor(join(to, path)))
  for (const path of keepsData ? databases : [])
    await symlink(`/data/${nameInVolume(path)}`, await placeFor(join(to, path)))
}

/** The time zone that jobs run in, and which folder the last build made. */
async function writeState({ app, timeZone }: Plan, to: string): Promise<void> {
  await new StoredFile(await placeFor(join(to, 'settings.json')), 0o644).write({ timeZone })
  const record = buildRecordPath(app)
  if (existsSync(record)) await copyFile(record, await placeFor(join(to, app, basename(record))))
}

function writeData({ app, source, databases }: Plan, file: string): Promise<void> {
  const fill = async (archive: Archive): Promise<void> => {
    const add = (name: string, path: string): Promise<void> => archive.addTree(name, path, () => false)
    await add('data', projectState(app, 'data'))
    for (const path of databases) await add(`data/${nameInVolume(path)}`, join(source, path))
    await archive.finish()
  }
  return writeAtomic(file, (output) => fill(new Archive(output, file)), 0o600)
}

async function fill(stage: string, plan: Plan, extras: Extras): Promise<void> {
  await writeApp(plan, join(stage, 'app'))
  await writeState(plan, join(stage, 'state'))
  for (const path of RUNTIME.filter((name) => existsSync(join(INSTALL_DIR, name))))
    await cp(join(INSTALL_DIR, path), join(stage, 'runtime', path), { recursive: true })
  const texts = {
    Dockerfile: dockerfileFor(plan),
    '.dockerignore': DOCKER_IGNORE,
    '.gitignore': '/secrets\n/data.tar.gz\n',
    'stack.yml': stackFileFor(plan),
    Caddyfile: CADDYFILE,
    deploy: deployScriptFor(plan),
    'README.md': readmeFor(plan, extras),
  }
  for (const [name, text] of Object.entries(texts)) await writeFile(join(stage, name), text)
  await chmod(join(stage, 'deploy'), 0o755)
  if (extras.data && plan.keepsData) await writeData(plan, join(stage, 'data.tar.gz'))
  if (!extras.secrets) return
  await mkdir(join(stage, 'secrets'), { mode: 0o700 })
  for (const [name, value] of Object.entries(plan.secrets))
    await writeFile(join(stage, 'secrets', name), value, { mode: 0o600 })
}

/** Replaces only what it writes, and only once all of that is ready. */
export async function writeFolder(plan: Plan, folder: string, extras: Extras): Promise<void> {
  const stage = tempBeside(await placeFor(join(folder, 'stage')))
  try {
    await markIn(folder).write({ app: plan.app })
    await fill(stage, plan, extras)
    // An older copy of the data must not pass for today's.
    await rm(join(folder, 'data.tar.gz'), { force: true })
    for (const name of namesIn(stage)) {
      await rm(join(folder, name), { recursive: true, force: true })
      await rename(join(stage, name), join(folder, name))
    }
  } finally {
    await rm(stage, { recursive: true, force: true })
  }
}
