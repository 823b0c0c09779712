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

/** A git repository of the project as it is now, uncommitted changes included, and a fresh clone of it. */
export async function remoteAndClone() {
  const [remote, clone] = [scratch(), scratch()]
  const files = (await git(INSTALL_DIR, 'ls-files', '-co', '--exclude-standard')).split('\n')
  for (const file of files.filter((name) => existsSync(join(INSTALL_DIR, name))))
    cpSync(join(INSTALL_DIR, file), join(remote, file))
  await git(remote, 'init', '-q', '--initial-branch=main')
  await commit(remote, {})
  await git(clone, 'clone', '-q', remote, '.')
  return { remote, clone }
}

export const GOOD_COMMIT = { 'bin/novelty.ts': `// New.\nexport default () => 'new'\n` }
export const BROKEN_COMMIT = { 'services/webapps/main.ts': `throw new Error('broken')\n` }
