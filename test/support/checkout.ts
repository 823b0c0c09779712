import { cpSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { scratch, writeFiles } from './scratch'

export async function must(command, options = {}) {
  const { output, errors, code } = await run(command, { env: process.env, ...options })
  if (code !== 0) throw new Error(`${command.join(' ')} failed:\n${(output + errors).slice(-3000)}`)
  return output.trim()
}

export const git = (cwd, ...args) =>
  must(
    ['git', '-c', 'user.name=Test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false', ...args],
    { cwd },
  )

export async function commit(repository, files) {
  writeFiles(repository, files)
  await git(repository, 'add', '-A')
  await git(repository, 'commit', '-qm', 'Change')
  return git(repository, 'rev-parse', '--short', 'HEAD')
}

/** Commits the project as it is now, uncommitted changes included, in place of all that `remote` has. */
export async function commitProject(remote) {
  await git(remote, 'rm', '-rq', '--ignore-unmatch', '.')
  const files = (await git(INSTALL_DIR, 'ls-files', '-co', '--exclude-standard')).split('\n')
  for (const file of files.filter((name) => existsSync(join(INSTALL_DIR, name))))
    cpSync(join(INSTALL_DIR, file), join(remote, file))
  return commit(remote, {})
}

export const FIRST_RELEASE = '48ad55e'
/** False in a shallow clone, or a copy with no history. */
export const hasFirstRelease = async () =>
  (await run(['git', 'cat-file', '-e', FIRST_RELEASE], { cwd: INSTALL_DIR, env: process.env })).code === 0

/** A git repository of the project, as it is now or as it was at `release`, and a fresh clone of it. */
export async function remoteAndClone(release?) {
  const [remote, clone] = [scratch(), scratch()]
  await git(remote, 'init', '-q', '--initial-branch=main')
  if (release) {
    await git(remote, 'fetch', '-q', INSTALL_DIR, await git(INSTALL_DIR, 'rev-parse', release))
    await git(remote, 'reset', '-q', '--hard', 'FETCH_HEAD')
  } else await commitProject(remote)
  await git(clone, 'clone', '-q', remote, '.')
  return { remote, clone }
}

export const GOOD_COMMIT = { 'bin/novelty.ts': `// New.\nexport default () => 'new'\n` }
export const BROKEN_COMMIT = { 'services/webapps/main.ts': `throw new Error('broken')\n` }
