// Let a project from before an upgrade run and be served as any new project is.
// Until then only its index.ts runs, and only its pub/ is shown.

import type { Project, ShapeDetails } from '@/shared/types'
import { whyNoApp } from '../shared/projects/advice'
import { checkProject } from '../shared/projects/projects'
import { stopWaiting } from '../shared/projects/waiting'
import { isApp } from '../shared/projects/webapp'
import { currentProject } from './lib/current-project'
import { advisedUrlOf } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['mkproject shop; serve shop'] }

export default function (project?: Project): string {
  const name = checkProject(project ?? currentProject())
  stopWaiting(name)
  return isApp(name)
    ? `${name} is live at ${advisedUrlOf(name)}`
    : `${name} has nothing to serve yet. ${whyNoApp(name)}`
}
