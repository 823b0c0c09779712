// Make a project with a working app in it, and switch to it.

import { cp, mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { sessionSet } from '@/session'
import type { Name, ShapeDetails } from '@/shared/types'
import { makeProject } from '../shared/projects/new-project'
import { webappOf } from '../shared/projects/webapp'
import { advisedUrlOf } from './lib/fleet'

export const shape: ShapeDetails = {
  params: { template: { short: 't' } },
  examples: ['mkproject hello', 'mkproject family guestbook'],
}

export default async function (
  name: Name,
  template: 'starter' | 'guestbook' | 'static' | 'api' | 'game' = 'starter',
): Promise<string> {
  await makeProject(name, async (temp) => {
    await cp(join(import.meta.dir, 'templates', template), temp, { recursive: true })
    await mkdir(join(temp, 'bin'), { recursive: true })
  })
  sessionSet('project', name)
  if (template === 'game')
    return `Made ${name}. It is live at ${advisedUrlOf(name)}\nPlay it with: dodge\nChange it with: edit bin/dodge.ts\nHand it to a friend with: share`
  const { start } = webappOf(name)
  return `Made ${name}. It is live at ${advisedUrlOf(name)}\nChange it with: edit ${start?.kind === 'module' ? start.file : 'pub/index.md'}`
}
