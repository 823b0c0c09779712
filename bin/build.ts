// Run the build script in a project's package.json, and serve what it makes.
// From then on a save builds it again. A build that fails leaves the last good one in place.

import { relative } from 'node:path'
import type { Project, ShapeDetails } from '@/shared/types'
import { cancelSignal } from '@/terminal'
import { projectDir } from '../shared/config/paths'
import { buildProject } from '../shared/projects/building/build'
import { lastBuild } from '../shared/projects/output'
import { checkProject } from '../shared/projects/projects'
import { isWaiting } from '../shared/projects/waiting'
import { webappIn } from '../shared/projects/webapp'
import { currentProject } from './lib/current-project'
import { printLines } from './lib/print-lines'

export const shape: ShapeDetails = {
  examples: [
    "mkdir ~/zine; [scripts=[build='mkdir dist && echo Hi > dist/index.html']] | save ~/zine/package.json; build zine",
  ],
}

function outcome(project: string): string {
  if (isWaiting(project))
    return ` It is from before an upgrade, so to have its output served, type: serve ${project}`
  const [{ site }, made] = [webappIn(project), lastBuild(project)?.site]
  if (site?.kind === 'built') return ` Its site is in ${relative(projectDir(project), site.folder)}/.`
  return made && site ? ` ${made}/ is not served while there is a pub/, unless that is a link to it.` : ''
}

export default async function (project?: Project): Promise<string> {
  const name = checkProject(project ?? currentProject())
  const started = performance.now()
  await buildProject(name, { signal: cancelSignal(), onLine: printLines() })
  return `Built ${name} in ${((performance.now() - started) / 1000).toFixed(1)} s.${outcome(name)}`
}
