// List the projects. One that seems meant to be an app, and does not run, has a note that says what to do.

import { projectName } from '@/project'
import type { Row, ShapeDetails } from '@/shared/types'
import { adviceFor } from '../shared/projects/advice'
import { listProjects } from '../shared/projects/projects'
import { isApp } from '../shared/projects/webapp'
import { urlOf } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['projects', 'projects | get name'] }

export default function (): Row[] {
  const projects = listProjects().map((name) => ({ name, note: adviceFor(name) ?? null }))
  const hasNotes = projects.some(({ note }) => note)
  return projects.map(({ name, note }) => ({
    name,
    current: name === projectName(),
    url: isApp(name) ? urlOf(name) : null,
    ...(hasNotes && { note }),
  }))
}
