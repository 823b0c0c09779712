// Keep a value for the current project, which its app and commands get as an environment variable.
// The value is asked for, hidden, or comes from the pipe. It never enters the history.
// Usage: secret set|list|rm [name]

import { Problem } from '@/problem'
import type { Name, ShapeDetails, Value } from '@/shared/types'
import { ask } from '@/terminal'
import { didYouMean } from '../shared/base/nearest'
import { readSecrets, secretsFile } from '../shared/projects/environment'
import { claimState } from '../shared/projects/project-state'
import { currentTask } from '../shared/shell/task'
import { formatSize, toText } from '../shared/values/print'
import { currentProject } from './lib/current-project'

export const shape: ShapeDetails = {
  input: 'piped',
  examples: [
    {
      code: 'cat key.pem | secret set TLS_KEY; secret list',
      files: { 'key.pem': 'abc' },
      value: ['TLS_KEY'],
    },
    { code: 'echo abc | secret set TLS_KEY; secret rm TLS_KEY; secret list', value: [] },
  ],
}

/** Linux starts no process with one variable over 128 kB, and macOS none with 1 MB in all. */
const MAX_BYTES = { each: 100_000, all: 500_000 }

function checked(name: string, value: string, others: object): string {
  if (value.includes('\0')) throw new Problem('An environment variable cannot hold a zero byte')
  if (
    Buffer.byteLength(name + value) <= MAX_BYTES.each &&
    Buffer.byteLength(JSON.stringify(others) + value) <= MAX_BYTES.all
  )
    return value
  throw new Problem(
    `A secret can be ${formatSize(MAX_BYTES.each)}, and a project's secrets ${formatSize(MAX_BYTES.all)} in all`,
  )
}

export default async function (
  piped: Value | undefined,
  action: 'set' | 'list' | 'rm',
  name?: Name,
  ...stray: Name[]
): Promise<string | string[]> {
  const project = currentProject()
  claimState(project)
  if (action === 'list') return Object.keys(await readSecrets(project)).sort()
  if (stray.length > 0)
    throw new Problem(
      'A secret’s value is not typed on the line, where it would be seen',
      'Give only the name, and the value is asked for.',
    )
  if (!name || !/^(?!NOSE_|__proto__$)[A-Za-z_]\w*$/.test(name))
    throw new Problem(
      'A secret needs a name of letters, digits and underscores, such as API_KEY, that does not start with NOSE_',
    )

  const value =
    action === 'rm'
      ? ''
      : piped === undefined
        ? await ask(`Value of ${name}:`, { hidden: true })
        : toText(piped)
  const { [name]: old, ...others } = await readSecrets(project)
  if (action === 'rm' && typeof old !== 'string')
    throw new Problem(`${project} has no secret named ${name}`, didYouMean(name, Object.keys(others)))
  await secretsFile(project).write({
    secrets: action === 'rm' ? others : { ...others, [name]: checked(name, value, others) },
  })
  // A hidden answer has been nowhere else, but what came by a pipe may have been typed or shown before.
  if (piped !== undefined) currentTask().forget?.(value)
  return `${action === 'rm' ? 'Removed' : 'Set'} ${name} for ${project}`
}
