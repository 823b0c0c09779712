// Snapshots of a project's code, in a git repository that lives with its state. A project's own .git is never touched.

import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { withLock } from '../base/lock'
import { Problem } from '../base/problem'
import { run } from '../base/run'
import { config } from '../config/config'
import { projectDir } from '../config/paths'
import { claimState } from './project-state'
import { behindWall } from './walls'

/** A larger file is assumed to be data, and left out. A folder with more files is refused. */
const MAX_SNAPSHOT = { fileBytes: 5_000_000, files: 20_000 }

/** Secrets, data, packages and archives, which versions and cartridges both leave out. */
export const isPrivate = (path: string): boolean =>
  /(?:^|\/)(?:\.git|node_modules|\.DS_Store|\.env(?:\.[^/]*)?|[^/]*\.env|\.nose-\w+\.tmp)$/.test(path) ||
  path === 'data' ||
  /(?<!^pub\/.*)\.(?:(?:db|sqlite3?)(?:-wal|-shm|-journal)?|tar\.gz|tgz)$/i.test(path)

/** The paths of a project's files and links, less the private ones. */
export function codeFiles(project: string): { path: string; size: number; isLink: boolean }[] {
  const found: ReturnType<typeof codeFiles> = []
  const folders = ['']
  for (const folder of folders) {
    for (const name of readdirSync(join(projectDir(project), folder)).sort()) {
      const path = folder + name
      const stats = isPrivate(path)
        ? undefined
        : lstatSync(join(projectDir(project), path), { throwIfNoEntry: false })
      if (stats?.isDirectory()) folders.push(`${path}/`)
      else if (stats?.isFile() || stats?.isSymbolicLink())
        found.push({ path, size: stats.size, isLink: stats.isSymbolicLink() })
    }
    if (found.length + folders.length > MAX_SNAPSHOT.files)
      throw new Problem(`${project} has more than ${MAX_SNAPSHOT.files} files`)
  }
  return found
}

const repositoryOf = (project: string): string => join(claimState(project), 'versions.git')

export async function git(project: string, args: string[], input = ''): Promise<string> {
  const program = Bun.which('git')
  if (!program) throw new Problem('Versions need git, which is not installed')
  const folder = realpathSync(projectDir(project))
  // The owner's own git settings, and a project's attributes, must not change what is stored.
  const env = {
    PATH: process.env.PATH,
    GIT_DIR: repositoryOf(project),
    GIT_WORK_TREE: folder,
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_LITERAL_PATHSPECS: '1',
  }
  const settings = [
    'user.name=NOSE Pluto',
    'user.email=nose@localhost',
    'core.quotePath=false',
    // The index too: one that a power cut left empty would stop every later version.
    'core.fsync=added',
    'gc.auto=500',
    'gc.autoDetach=false',
    'safe.directory=*',
  ]
  const spawn = {
    command: [program, ...settings.flatMap((setting) => ['-c', setting]), ...args],
    cwd: folder,
    env,
  }
  // Git checks for links and then opens by path. Under Compose no app can write its folder in between.
  const touchesFiles = !config().inContainer && (args[0] === 'read-tree' || args.includes('--add'))
  const needs = { folders: [], writable: [folder, env.GIT_DIR], readable: [program] }
  const { command, ...place } = touchesFiles ? behindWall(project, spawn, needs) : spawn
  const { output, errors, code } = await run(command, { ...place, input })
  if (code !== 0) throw new Problem(`git ${args[0]} failed: ${errors.trim().split('\n')[0]}`)
  return output
}

/** Runs `work` with the repository locked, since the shrimp service and a command may both want it. */
export async function withRepository<T>(project: string, work: () => Promise<T>): Promise<T> {
  const repository = repositoryOf(project)
  mkdirSync(repository, { recursive: true, mode: 0o700 })
  return withLock(join(repository, 'nose.lock'), async () => {
    // Nobody else is running git here, so these were left by one that was killed.
    for (const stale of ['index.lock', 'HEAD.lock', 'config.lock', 'refs/heads/main.lock'])
      rmSync(join(repository, stale), { force: true })
    if (!existsSync(join(repository, 'info/attributes'))) {
      await git(project, ['init', '--quiet', '--template=', '--initial-branch=main'])
      await git(project, ['config', '--unset', 'core.worktree']).catch(() => {})
      await Bun.write(join(repository, 'info/attributes'), '* -text -filter -ident -working-tree-encoding\n')
    }
    return work()
  })
}

/** The first few paths, and how many more there are. */
export const summaryOf = (paths: string[]): string =>
  paths.slice(0, 3).join(', ') + (paths.length > 3 ? ` and ${paths.length - 3} more` : '')

/** Reads the project as it is now, for `commitStaged`. Call both within `withRepository`. */
export async function stage(project: string): Promise<void> {
  const wanted = new Set(
    codeFiles(project)
      .filter(({ size }) => size <= MAX_SNAPSHOT.fileBytes)
      .map(({ path }) => path),
  )
  const gone = (await git(project, ['ls-files', '-z']))
    .split('\0')
    .filter((path) => path && !wanted.has(path))
  // Unlike `git add`, `update-index` takes exactly these paths, whatever .gitignore says, and looks into nested repositories too.
  if (gone.length) await git(project, ['update-index', '-z', '--force-remove', '--stdin'], gone.join('\0'))
  await git(
    project,
    ['update-index', '-z', '--add', '--remove', '--replace', '--stdin'],
    [...wanted].join('\0'),
  )
}

/** Makes a version of what was staged, if that differs from the last. */
export async function commitStaged(project: string, note?: string): Promise<void> {
  const changed = (await git(project, ['diff', '--cached', '--name-only', '--no-renames', '-z']))
    .split('\0')
    .filter(Boolean)
  if (changed.length) await git(project, ['commit', '--quiet', '--message', note ?? summaryOf(changed)])
}

export const record = (project: string, note?: string): Promise<void> =>
  stage(project).then(() => commitStaged(project, note))

export const snapshot = (project: string): Promise<void> => withRepository(project, () => record(project))
