// Which of a project's files are scheduled jobs.

import { join, parse } from 'node:path'
import { cachedReader } from '../base/cached-file'
import { namesIn } from '../base/files'
import { projectDir } from '../config/paths'
import { isWaiting } from './waiting'

const TYPESCRIPT = /^[^.].*(?<!\.d|\.test)\.tsx?$/
const OTHER_SCRIPT = /^[^.].*(?<!\.d|\.test)\.(?:[cm][jt]s|jsx?)$/

/** Many apps have a jobs/ of their own, with JavaScript for a queue. */
const hasSchedule = cachedReader((code) => /(?:\bexport\s+const\s+|\bexports\.)schedule\s*[=:]/.test(code))

export function jobFiles(project: string): string[] {
  const folder = join(projectDir(project), 'jobs')
  const names = namesIn(folder)
  const jobs = names.filter((name) => TYPESCRIPT.test(name))
  for (const name of names.filter((each) => OTHER_SCRIPT.test(each))) {
    // What tsc made of a job must not run as well.
    const isTwin = jobs.some((job) => parse(job).name === parse(name).name)
    if (!isTwin && hasSchedule(join(folder, name)) && !isWaiting(project)) jobs.push(name)
  }
  return jobs.map((name) => join(folder, name))
}
