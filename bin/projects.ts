// List the projects.

import { projectName } from '@/project'
import type { Row, ShapeDetails } from '@/shared/types'
import { isApp, listProjects } from '../shared/projects/projects'
import { urlOf } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['projects', 'projects | get name'] }

export default function (): Row[] {
  return listProjects().map((name) => ({
    name,
    current: name === projectName(),
    url: isApp(name) ? urlOf(name) : null,
  }))
}
