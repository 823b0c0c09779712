// Add npm packages to the current project, for its app and its commands.
// With no name, install what its package.json lists.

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

export default async function (packages: string[] = [], remove = false): Promise<string> {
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
