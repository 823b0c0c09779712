// Change the current folder.
// With no path, go to the project's folder. With -, go back to the last one.

import { statSync } from 'node:fs'
import { Problem } from '@/problem'
import { projectName } from '@/project'
import { sessionGet, sessionSet } from '@/session'
import type { Path, ShapeDetails } from '@/shared/types'
import { projectDir } from '../shared/config/paths'

export const shape: ShapeDetails = {
  examples: [
    { code: 'cd /; pwd', value: '/' },
    { code: 'cd notes; cd -; ls | get name', files: { 'notes/a.txt': '' }, value: ['notes'] },
  ],
}

export default function (path?: Path): void {
  const here = process.cwd()
  const target = path === '-' ? sessionGet('previousCwd') : (path ?? projectDir(projectName()))
  if (typeof target !== 'string') throw new Problem('There is no earlier folder to go back to')
  if (!statSync(target).isDirectory()) throw new Problem(`Not a folder: ${target}`)
  sessionSet('cwd', target)
  sessionSet('previousCwd', here)
}
