// Switch to a project, or give the current one's name.

import { projectName } from '@/project'
import { sessionSet } from '@/session'
import type { Project, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: [{ code: 'project root; project', value: 'root' }] }

export default function (name?: Project): string | undefined {
  if (name === undefined) return projectName()
  sessionSet('project', name)
  return undefined
}
