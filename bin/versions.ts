// List the versions of a project's code, or compare them.
// One number shows what has changed since that version. Two compare those versions.

import type { Project, Row, ShapeDetails } from '@/shared/types'
import { git } from '../shared/projects/versions'
import { withUnits } from '../shared/values/marks'
import { currentProject } from './lib/current-project'
import { commitOf, withVersions } from './lib/versions'

export const shape: ShapeDetails = {
  params: { project: { short: 'p' } },
  examples: ['versions', 'mkproject diary; echo hi | save a.txt; versions 1'],
}

const COLOURS: Record<string, number> = { '+': 32, '-': 31, '@': 36 }

export default function (from?: number, to?: number, project?: Project): Promise<Row[] | string> {
  const name = project ?? currentProject()
  return withVersions<Row[] | string>(name, async (versions) => {
    if (from === undefined)
      return versions
        .map(({ version, saved, change }) => withUnits({ version, saved, change }, { saved: 'date' }))
        .reverse()
    const diff = await git(name, [
      'diff',
      '--no-ext-diff',
      '--no-textconv',
      commitOf(versions, from),
      commitOf(versions, to ?? versions.length),
    ])
    const lines = diff.split('\n').filter((line) => !line.startsWith('index '))
    return (
      lines
        .map((line) => (COLOURS[line[0]!] ? `\x1b[${COLOURS[line[0]!]}m${line}\x1b[0m` : line))
        .join('\n') || 'They are the same'
    )
  })
}
