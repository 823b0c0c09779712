// List the scheduled jobs, with their last and next run.
// A job is a file in a project's jobs/ folder that exports a schedule and a function.

import type { Name, Project, Row, ShapeDetails } from '@/shared/types'
import type { JobStatus } from '../shared/projects/apps'
import { checkProject } from '../shared/projects/projects'
import { withUnits } from '../shared/values/marks'
import { currentProject } from './lib/current-project'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = {
  params: { run: { description: 'run this job now, and wait for it' } },
  examples: ['jobs', 'mkproject party guestbook; jobs run=tidy'],
}

const AN_HOUR = 3_660_000

export default async function (app?: Project, run?: Name): Promise<Row[] | string> {
  if (app !== undefined) checkProject(app)
  if (run !== undefined)
    return askService('webapps', 'runJob', { app: app ?? currentProject(), job: run }, AN_HOUR).then(
      () => `${run} finished`,
    )
  const all = await askService<JobStatus[]>('webapps', 'jobs')
  return all
    .filter((job) => app === undefined || job.app === app)
    .map((job) => withUnits(job, { last: 'date', next: 'date' }))
}
