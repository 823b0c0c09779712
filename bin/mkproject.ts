// Make a project with a working app in it, and switch to it.

import { cp, mkdir } from 'node:fs/promises'
import { join } from 'node:path'
import { NOSE_DIR } from '@/config'
import { sessionSet } from '@/session'
import type { Name, ShapeDetails } from '@/shared/types'
import { Problem } from '../shared/base/problem'
import { checkProjectName } from '../shared/config/names'
import { projectDir } from '../shared/config/paths'
import { stopWaiting } from '../shared/projects/waiting'
import { setWall } from '../shared/projects/wall'
import { isApp, webappOf } from '../shared/projects/webapp'
import { appearWhole, lstatIfThere } from './lib/files/tree'
import { urlOf } from './lib/fleet'

export const shape: ShapeDetails = {
  params: { template: { short: 't' } },
  examples: ['mkproject hello', 'mkproject family guestbook'],
}

export default async function (
  name: Name,
  template: 'starter' | 'guestbook' | 'static' | 'api' | 'game' = 'starter',
): Promise<string> {
  const folder = projectDir(checkProjectName(name))
  if (await lstatIfThere(folder))
    throw new Problem(`${name} exists already`, `Switch to it with: project ${name}`)
  await mkdir(NOSE_DIR, { recursive: true })
  await appearWhole(folder, async (temp) => {
    await cp(join(import.meta.dir, 'templates', template), temp, { recursive: true })
    await mkdir(join(temp, 'bin'), { recursive: true })
    await setWall(name, { isOn: true, allow: [] })
  })
  stopWaiting(name)
  sessionSet('project', name)
  if (!isApp(name)) return `Made ${name}.\nPlay it with: dodge\nChange it with: edit bin/dodge.ts`
  const { start } = webappOf(name)
  return `Made ${name}. It is live at ${urlOf(name)}\nChange it with: edit ${start?.kind === 'module' ? start.file : 'pub/index.md'}`
}
