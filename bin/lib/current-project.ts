// The project that a command means when it is given none.

import { existsSync, realpathSync } from 'node:fs'
import { relative } from 'node:path'
import { projectName } from '@/project'
import { notice } from '@/terminal'
import { config } from '../../shared/config/config'
import { isProjectName } from '../../shared/config/names'

/** `cd` does not switch projects, so in another one's folder this says which is meant. */
export function currentProject(): string {
  const current = projectName()
  if (!existsSync(config().dir)) return current
  const [here = ''] = relative(realpathSync(config().dir), process.cwd()).split('/')
  if (here !== current && isProjectName(here))
    notice(
      `This is for ${current}, the current project. To switch to the one in this folder: project ${here}`,
    )
  return current
}
