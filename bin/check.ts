// List the errors in a project's TypeScript and Shrimp files: the same ones that the editor marks.
// Nothing is run. Click a file to edit it at that line.

import { join } from 'node:path'
import { Problem } from '@/problem'
import type { Project, ShapeDetails } from '@/shared/types'
import { cancelSignal } from '@/terminal'
import { projectDir } from '../shared/config/paths'
import { MAX_OWN_FILES, ownFiles } from '../shared/projects/own-files'
import { checkProject } from '../shared/projects/projects'
import { plural } from '../shared/values/print'
import { type CodeError, scriptErrors, shrimpErrors } from './lib/code-errors'
import { currentProject } from './lib/current-project'

export const shape: ShapeDetails = { examples: ['check', 'check root | length'] }

export default async function (project?: Project): Promise<CodeError[]> {
  const name = checkProject(project ?? currentProject())
  const folder = projectDir(name)
  const { items, isCut } = ownFiles(folder)
  if (isCut) throw new Problem(`${name} is too large to check: the limit is ${plural(MAX_OWN_FILES, 'file')}`)
  const files = items.sort().map((path) => join(folder, path))
  return [...(await scriptErrors(folder, files, cancelSignal())), ...(await shrimpErrors(name, files))]
}
