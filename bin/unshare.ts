// Take an app off the internet at once, open connections included.

import { projectName } from '@/project'
import type { Project, ShapeDetails } from '@/shared/types'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['mkproject fair; share; unshare'] }

export default async function (app?: Project): Promise<string> {
  const name = app ?? projectName()
  await askService('tunnel', 'unshare', name, 10_000)
  return `${name} is no longer shared`
}
