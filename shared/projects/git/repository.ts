// The bare repository that is a project's git remote. It lives with the project's state, and git is never
// given the project's folder: an app can write there, so no hook, setting or attribute may come from it.

import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { namesIn, writeAtomic } from '../../base/files'
import { Problem } from '../../base/problem'
import { claimState } from '../project-state'

export const GIT_LIMITS = {
  /** What one push or clone may send. A first push carries the whole history. */
  packBytes: 500_000_000,
  /** As on GitHub. A file is held in memory while it is written. */
  fileBytes: 100_000_000,
  /** All the files of a commit, unpacked. A small pack can hold far more. */
  treeBytes: 1_000_000_000,
  /** As many as a version holds. */
  files: 20_000,
}

export const BRANCHES = 'refs/heads/'

const SETTINGS = {
  'safe.directory': '*',
  'core.fsync': 'committed',
  'gc.autoDetach': 'false',
  // The shrimp service tidies up after the push has been answered.
  'receive.autogc': 'false',
  // A CI job's checkout is shallow. Git would refuse it only after the hook had deployed it.
  'receive.shallowUpdate': 'true',
  'receive.maxInputSize': String(GIT_LIMITS.packBytes),
  'http.receivepack': 'true',
  'http.getanyfile': 'false',
  'pack.windowMemory': '64m',
}

export function needGit(): void {
  if (!Bun.which('git')) throw new Problem('This needs git, which is not installed')
}

/** None of the owner's own git settings apply. */
export function gitEnvironment(more: Record<string, string> = {}): Record<string, string> {
  const settings = Object.entries({ ...SETTINGS, ...more })
  return {
    PATH: process.env.PATH ?? '',
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_NO_REPLACE_OBJECTS: '1',
    GIT_DEFAULT_REF_FORMAT: 'files',
    GIT_DEFAULT_HASH: 'sha1',
    GIT_CONFIG_COUNT: String(settings.length),
    ...Object.fromEntries(
      settings.flatMap(([key, value], i) => [
        [`GIT_CONFIG_KEY_${i}`, key],
        [`GIT_CONFIG_VALUE_${i}`, value],
      ]),
    ),
  }
}

export type Commit = { id: string; committer: string; subject: string }

/** Where git holds a push until it is accepted: its objects, and the list of commits at which a shallow one stops. */
export type Quarantine = { objects: string; shallowFile: string }

export class Repository {
  constructor(
    readonly folder: string,
    private readonly quarantine?: Quarantine,
  ) {}

  static of(project: string): Repository {
    return new Repository(join(claimState(project), 'remote.git'))
  }

  /** Makes it if need be, and clears what a killed git left. Nobody else may be writing to it. */
  async open(): Promise<this> {
    const { folder } = this
    needGit()
    mkdirSync(folder, { recursive: true, mode: 0o700 })
    const stale = [
      ...namesIn(join(folder, 'objects')).flatMap((name) => (/^tmp_/.test(name) ? `objects/${name}` : [])),
      ...new Bun.Glob('*.lock').scanSync(folder),
      ...(existsSync(join(folder, 'refs')) ? new Bun.Glob('refs/**/*.lock').scanSync(folder) : []),
    ]
    for (const path of stale) rmSync(join(folder, path), { recursive: true, force: true })
    if (!['HEAD', 'config', 'objects', 'refs'].every((name) => existsSync(join(folder, name))))
      await this.git(['init', '--quiet', '--bare', '--template=', '--initial-branch=main'])
    return this
  }

  spawn(args: string[]): Bun.Subprocess<'pipe', 'pipe', 'pipe'> {
    const env = {
      ...gitEnvironment(),
      GIT_DIR: this.folder,
      // Quoted, since a colon in the path would otherwise split it.
      ...(this.quarantine && { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(this.quarantine.objects) }),
      ...(this.quarantine?.shallowFile && { GIT_SHALLOW_FILE: this.quarantine.shallowFile }),
    }
    return Bun.spawn(['git', ...args], { cwd: this.folder, env, stdio: ['pipe', 'pipe', 'pipe'] })
  }

  async git(args: string[], input: AsyncIterable<Uint8Array | string> | string[] = []): Promise<Buffer> {
    const child = this.spawn(args)
    const ended = Promise.all([
      new Response(child.stdout).bytes(),
      new Response(child.stderr).text(),
      child.exited,
    ])
    try {
      for await (const piece of input) await child.stdin.write(piece)
      await child.stdin.end()
    } catch (error) {
      child.kill()
      if (!(await ended)[1]) throw error
    }
    const [output, errors, code] = await ended
    if (code !== 0) throw new Problem(`git ${args[0]} failed: ${errors.trim().split('\n')[0]}`)
    return Buffer.from(output.buffer, output.byteOffset, output.byteLength)
  }

  /** The deployed branch, with `refs/heads/`. Until it has a commit, the first push may choose another. */
  get branch(): string {
    return readFileSync(join(this.folder, 'HEAD'), 'utf8').replace('ref: ', '').trim()
  }

  setBranch(branch: string): Promise<void> {
    return writeAtomic(join(this.folder, 'HEAD'), `ref: ${branch}\n`)
  }

  /** Nothing, for a branch that does not exist. */
  async commit(name: string): Promise<Commit | undefined> {
    const found = await this.git(['rev-list', '-1', '--ignore-missing', '--format=%ce%n%s', name, '--'])
    const [id, committer = '', subject = ''] = String(found).replace('commit ', '').split('\n')
    return id ? { id, committer, subject } : undefined
  }

  async isAncestor(commit: string, of: string): Promise<boolean> {
    return (await this.git(['rev-list', '-1', commit, `^${of}`, '--'])).length === 0
  }
}
