// Make, list and remove named tokens, which scripts use in place of the password.
// With a project, a token can only push and pull that project.
// Usage: token new|list|rm [name] [project]

import { randomBytes } from 'node:crypto'
import { Problem } from '@/problem'
import type { Name, Project, Row, ShapeDetails } from '@/shared/types'
import { notice } from '@/terminal'
import { digest, MAX_NAMED_TOKENS, type NamedToken } from '../shared/auth/named-tokens'
import { didYouMean } from '../shared/base/nearest'
import { checkProjectName } from '../shared/config/names'
import { withUnits } from '../shared/values/marks'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = {
  params: { project: { short: 'p', description: 'the only project that it may push' } },
  examples: ['token new laptop; token list; token rm laptop', 'token new ci project=blog'],
}

async function make(name: string, project: string | undefined, others: string[]): Promise<string> {
  if (others.includes(name))
    throw new Problem(`There is a token named ${name} already`, `To replace it, first type: token rm ${name}`)
  if (others.length >= MAX_NAMED_TOKENS)
    throw new Problem(`There are ${MAX_NAMED_TOKENS} tokens, which is the limit`, 'See them with: token list')
  if (project !== undefined) checkProjectName(project)
  const token = `nose_${randomBytes(32).toString('hex')}`
  await askService('gateway', 'addToken', { hash: digest(token), name, project, created: new Date() })
  notice(
    `Copy it now, since it cannot be shown again. It can ${project ? `push and pull ${project}` : 'do all that you can'}.`,
  )
  return token
}

export default async function (
  action: 'new' | 'list' | 'rm',
  name?: Name,
  project?: Project,
): Promise<string | Row[]> {
  const tokens = await askService<NamedToken[]>('gateway', 'tokens')
  const names = tokens.map((token) => token.name)
  if (action === 'list')
    return tokens
      .toSorted((a, b) => a.created.localeCompare(b.created))
      .map((token) =>
        withUnits(
          { name: token.name, project: token.project ?? null, created: token.created },
          { created: 'date' },
        ),
      )
  if (!name || !/^[^\p{Cc}]{1,100}$/u.test(name))
    throw new Problem('A token needs a name of up to 100 characters', `Such as: token ${action} laptop`)
  if (action === 'new') return make(name, project, names)
  if (!names.includes(name)) throw new Problem(`There is no token named ${name}`, didYouMean(name, names))
  await askService('gateway', 'removeToken', name)
  return `Removed the token ${name}`
}
