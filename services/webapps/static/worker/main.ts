// Run as a script: does one task, and prints the result as JSON.

import { preferForOomKill } from '../../../../shared/base/processes'
import { projectDir } from '../../../../shared/config/paths'
import { explainFault } from '../../../../shared/projects/faults'
import { formatProblem } from '../../../../shared/protocol/report'
import { bundle } from './bundle'
import { gamePage } from './game-page'
import { references } from './references'

const TASKS = { bundle, gamePage, references }
export type Tasks = typeof TASKS

try {
  preferForOomKill()
  const input = JSON.parse(process.argv[3]!)
  // The bundler names files from here, so visitors learn nothing of where the project is.
  process.chdir(projectDir(input.site.project))
  await Bun.write(Bun.stdout, JSON.stringify(await TASKS[process.argv[2] as keyof Tasks](input)))
} catch (error) {
  await Bun.write(Bun.stderr, formatProblem(explainFault(error)))
  process.exit(1)
}
