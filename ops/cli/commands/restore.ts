import {
  chmodSync,
  existsSync,
  lchownSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
} from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { namesIn, writeAtomic } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { config } from '../../../shared/config/config'
import { DEFAULT_PROJECT, isProjectName } from '../../../shared/config/names'
import { projectDir, statePath } from '../../../shared/config/paths'
import { SERVICES_ID } from '../../../shared/config/user-ids'
import { setStateAside } from '../../../shared/projects/project-state'
import { listProjects } from '../../../shared/projects/projects'
import { makeProjectsWait, releaseFile } from '../../../shared/projects/waiting'
import { plural } from '../../../shared/values/print'
import { askLauncher } from '../../launcher/control'
import { needFolder } from '../../launcher/prepare'
import { type BackupEntry, readBackup } from '../backup-reader'
import { viaCompose } from '../compose'

/** A new fleet makes an empty root project by itself, which does not count. */
const isBlank = (name: string): boolean =>
  name === DEFAULT_PROJECT &&
  readdirSync(projectDir(name), { recursive: true }).every((path) => path === 'bin')

function refuseOverwriting(incoming: Set<string>): void {
  const taken = namesIn(config().dir).filter(
    (name) => (listProjects().includes(name) || incoming.has(name)) && !isBlank(name),
  )
  if (taken.length > 0)
    throw new Problem(
      `${config().dir} has projects already: ${taken.slice(0, 5).join(', ')}`,
      'A backup is restored only to a new machine. Move them away, or set NOSE_DIR and NOSE_STATE to new folders.',
    )
}

/** In a container this runs as root, and each file must be chowned to the user that will use it. */
function handOver(name: string, path: string): void {
  const { uid, gid } = statSync(config().dir)
  if (name.startsWith('projects/')) lchownSync(path, uid, gid)
  else lchownSync(path, /^state\/(?:projects|shrimp)\//.test(name) ? uid : SERVICES_ID, SERVICES_ID)
}

/** The services share a project's state through its group, as `claimState` arranges. */
function makeFolder(name: string, path: string, mode: number): void {
  mkdirSync(path, { recursive: true })
  chmodSync(path, /^state\/projects\/[^/]+$/.test(name) ? 0o2771 : (mode & 0o777) | 0o700)
}

async function writeEntry(
  { name, type, linkname, mode = 0o600, mtime, content }: BackupEntry,
  path: string,
): Promise<void> {
  mkdirSync(dirname(path), { recursive: true })
  if (type === 'symlink') symlinkSync(linkname!, path)
  else if (type === 'directory') makeFolder(name, path, mode)
  else {
    await writeAtomic(
      path,
      async (file) => {
        for await (const chunk of content) await file.writeFile(chunk)
      },
      name === 'state/shares/shares.json' ? 0o640 : mode & 0o777,
    )
    if (mtime) utimesSync(path, mtime, mtime)
  }
  if (config().inContainer) handOver(name, path)
}

/** Where the projects are put together. One that a killed restore left may be in a backup. */
const STAGE = '.restoring'

/** Whether this stands where `makeProjectsWait` writes, and would stop it or lead it elsewhere. */
function isInTheWay({ name, type }: BackupEntry, projects: Set<string>): boolean {
  const [, project = '', note, below] =
    /^state\/projects\/([^/]+)(?:$|(\/(?:wall|waiting)\.json)(\/.+)?$)/s.exec(name) ?? []
  return projects.has(project) && (Boolean(below) || type !== (note ? 'file' : 'directory'))
}

export default async function ([file]: string[]): Promise<void> {
  await viaCompose({ writes: true })
  const { dir, state } = config()
  const [projects, states] = [new Set<string>(), new Set<string>()]
  await readBackup(file!, ({ name }) => {
    const [area, first, second] = name.split('/')
    if (area === 'projects') projects.add(first!)
    else if (first === 'projects') states.add(second!)
  })
  projects.delete(STAGE)
  refuseOverwriting(projects)

  const isFromFirstRelease = !states.has(basename(releaseFile().path))

  needFolder('NOSE_DIR', dir)
  needFolder('NOSE_STATE', state, 0o700)
  for (const name of states) setStateAside(name)
  // The projects appear last, so that a restore that fails half way can be run again.
  const stage = join(dir, STAGE)
  rmSync(stage, { recursive: true, force: true })
  try {
    await readBackup(file!, (entry) =>
      isFromFirstRelease && isInTheWay(entry, projects)
        ? console.log(`Left out ${entry.name}, since Pluto keeps its own there.`)
        : writeEntry(
            entry,
            entry.name.replace(/^(projects|state)/, (area) => (area === 'state' ? statePath() : stage)),
          ),
    )
    if (isFromFirstRelease) {
      await makeProjectsWait([...projects].filter(isProjectName))
      mkdirSync(statePath('projects'), { recursive: true })
      await releaseFile().write({})
    }
    for (const name of projects) {
      if (existsSync(join(dir, name))) rmSync(join(dir, name), { recursive: true })
      renameSync(join(stage, name), join(dir, name))
    }
  } finally {
    rmSync(stage, { recursive: true, force: true })
  }

  for (const service of ['shrimp', 'webapps', 'tunnel'])
    await askLauncher(`/restart/${service}`).catch(() => {})
  console.log(
    `Restored ${plural(listProjects().length, 'project')}, with their data, secrets and settings. Log in with the old password.`,
  )
  if (!config().inContainer)
    console.log(
      `The state is in ${state}, for \`npm start\`. For Docker, restore with ops/containers/nose instead.`,
    )
}
