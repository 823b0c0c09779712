// Add npm packages to the current project, for its app and its commands.
// With no name, install what its package.json lists, and its requirements.txt into .venv.

import { join } from 'node:path'
import { projectName } from '@/project'
import type { ShapeDetails } from '@/shared/types'
import { cancelSignal } from '@/terminal'
import { stampOf, writeAtomic } from '../shared/base/files'
import { Problem } from '../shared/base/problem'
import { projectDir } from '../shared/config/paths'
import { runScript } from '../shared/projects/scripts'

export const shape: ShapeDetails = {
  params: { remove: { short: 'r', description: 'take the packages out again' } },
  examples: ['install left-pad'],
}

const PROGRESS = /^(?:bun \w+ v|Resolving dependencies|Resolved, downloaded|Saved lockfile)/

/** An app is started again when pyvenv.cfg changes. */
const PIP = `{ test -x .venv/bin/pip || python3 -m venv .venv; } &&
  .venv/bin/python -m pip install --disable-pip-version-check --quiet -r requirements.txt && touch .venv/pyvenv.cfg`
const OTHER_LISTS = ['pyproject.toml', 'Pipfile', 'Gemfile', 'composer.json', 'go.mod', 'Cargo.toml']

async function installForPython(): Promise<string> {
  const { lines, code } = await runScript(projectName(), ['exec', 'sh -c "$NOSE_SCRIPT"'], {
    env: { NOSE_SCRIPT: PIP },
    signal: cancelSignal(),
  })
  if (code !== 0)
    throw new Problem('Could not install what requirements.txt lists', lines.slice(-12).join('\n'))
  return 'Installed what requirements.txt lists, into .venv'
}

async function installFromNpm(packages: string[], remove: boolean): Promise<string> {
  const cwd = projectDir(projectName())
  const odd = packages.find((name) => !/^[\w@./]/.test(name))
  if (odd !== undefined) throw new Problem(`"${odd}" is not a package's name`)
  // With none here, Bun would use the package.json of a folder further up.
  if (!stampOf(join(cwd, 'package.json')))
    await writeAtomic(join(cwd, 'package.json'), '{\n  "private": true\n}\n')
  const verb = remove ? 'remove' : packages.length > 0 ? 'add' : 'install'
  const { lines, code } = await runScript(projectName(), [verb, '--no-progress', ...packages], {
    signal: cancelSignal(),
  })
  if (code !== 0) {
    const errors = lines.filter((line) => line.startsWith('error: '))
    throw new Problem(
      `Could not ${remove ? 'remove' : 'install'} ${packages.join(' ') || 'the packages'}`,
      (errors.length > 0 ? errors : lines).join('\n'),
    )
  }
  return lines.filter((line) => !PROGRESS.test(line)).join('\n')
}

export default async function (packages: string[] = [], remove = false): Promise<string> {
  if (packages.length > 0 || remove) return installFromNpm(packages, remove)
  const has = (name: string): boolean => Boolean(stampOf(join(projectDir(projectName()), name)))
  const other = !has('package.json') && OTHER_LISTS.find(has)
  if (has('requirements.txt')) {
    if (!has('package.json')) return installForPython()
    const fromNpm = await installFromNpm([], false)
    // Beside a package.json, the list may be only for the docs' tools.
    return `${fromNpm}\n${Bun.which('python3') ? await installForPython() : 'There is no python3 for requirements.txt'}`
  }
  if (other)
    throw new Problem(
      `install reads package.json and requirements.txt, but not ${other}`,
      "Use that language's own tool, in the project's folder.",
    )
  return installFromNpm([], false)
}
