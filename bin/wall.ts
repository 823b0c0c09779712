// Wall an app in, with its install and build scripts: it writes only its own folder and data, and
// cannot read your home or other projects. New projects start walled.

import { copyFile, lstat, readdir, realpath, rename } from 'node:fs/promises'
import { join } from 'node:path'
import { Problem } from '@/problem'
import { projectName } from '@/project'
import type { Path, Project, ShapeDetails } from '@/shared/types'
import { isWithin, tempBeside } from '../shared/base/files'
import { config, INSTALL_DIR } from '../shared/config/config'
import { projectDir, runDir } from '../shared/config/paths'
import { checkProject } from '../shared/projects/projects'
import { setWall, wallOf } from '../shared/projects/wall'
import { whyNoWalls } from '../shared/projects/walls'

export const shape: ShapeDetails = {
  params: {
    allow: { description: 'files and folders that it may also read and write; [] for none' },
    off: { description: 'take the wall down' },
  },
  examples: ['mkproject photos; wall --off'],
}

async function allowed(path: string): Promise<string> {
  const place = await realpath(path)
  const ours = await Promise.all(
    [config().state, runDir(), INSTALL_DIR].map((own) => realpath(own).catch(() => own)),
  )
  const exposed = ours.find((own) => isWithin(own, place) || isWithin(place, own))
  if (!exposed) return place
  throw new Problem(
    `That would open ${exposed}, and with it the whole computer`,
    'Allow a smaller folder, or use: wall --off',
  )
}

/** Bun installs packages as hard links to its cache, so a write to one would change it for every project. */
async function copyHardLinks(folder: string): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const path = join(folder, entry.name)
    if (entry.isDirectory()) await copyHardLinks(path)
    if (!entry.isFile() || (await lstat(path)).nlink === 1) continue
    const copy = tempBeside(path)
    await copyFile(path, copy)
    await rename(copy, path)
  }
}

export default async function (app?: Project, allow?: Path[], off = false): Promise<string> {
  const name = checkProject(app ?? projectName())
  const old = wallOf(name)
  if (off) {
    await setWall(name, { isOn: false, allow: [] })
    return config().inContainer
      ? `${name} can read the other projects' code now. It still runs as a user of its own.`
      : `${name} has no wall now, so it can do whatever you can`
  }
  if (whyNoWalls()) throw new Problem(`There are no walls on this system: ${whyNoWalls()}`)
  const paths = allow ? await Promise.all(allow.map(allowed)) : old.allow
  if (!old.isOn && !config().inContainer) await copyHardLinks(join(projectDir(name), 'node_modules'))
  await setWall(name, { isOn: true, allow: paths })
  return `${name} is walled in. It can reach its own folder and data${paths.length > 0 ? `, and ${paths.join(', ')}` : ''}.`
}
