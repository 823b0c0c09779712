// Take an app off the internet at once, open connections included.

import type { Project, ShapeDetails } from '@/shared/types'
import { currentProject } from './lib/current-project'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['mkproject fair; share; unshare'] }

export default async function (app?: Project): Promise<string> {
  const name = app ?? currentProject()
  await askService('tunnel', 'unshare', name, 10_000)
  return `${name} is no longer shared`
}
