// Wall an app in, with its install and build scripts: it writes only its own folder and data, and
// cannot read your home or other projects. New projects start walled.

import { copyFile, lstat, readdir, realpath, rename } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { Problem } from '@/problem'
import type { Path, Project, ShapeDetails } from '@/shared/types'
import { isWithin, tempBeside } from '../shared/base/files'
import { config } from '../shared/config/config'
import { projectDir } from '../shared/config/paths'
import { checkProject, listProjects } from '../shared/projects/projects'
import { summaryOf } from '../shared/projects/versions'
import { setWall, type Wall, wallOf } from '../shared/projects/wall'
import { whyNoWalls } from '../shared/projects/walls'
import { exposedBy } from '../shared/projects/walls/places'
import { currentProject } from './lib/current-project'

export const shape: ShapeDetails = {
  params: {
    allow: { description: 'files and folders that it may also read and write; [] for none' },
    off: { description: 'take the wall down' },
  },
  examples: ['mkproject photos; wall --off'],
}

async function allowed(path: string): Promise<string> {
  const place = await realpath(path)
  const exposed = exposedBy(place)
  if (!exposed) return place
  throw new Problem(
    `That would open ${exposed}, and with it the whole computer`,
    'Allow a smaller folder, or use: wall --off',
  )
}

async function allowing(paths: string[]): Promise<Pick<Wall, 'allow' | 'links'>> {
  const allow = await Promise.all(paths.map(allowed))
  const links = allow.map((real, i) => [real, resolve(paths[i]!)]).filter(([real, typed]) => real !== typed)
  return { allow, links: Object.fromEntries(links) }
}

/** Commands run outside the wall, so whoever can write one has a way out. */
async function commandsWarning(app: string, allow: string[]): Promise<string> {
  const open: string[] = []
  for (const project of listProjects()) {
    const bin = join(await realpath(projectDir(project)), 'bin')
    if (allow.some((place) => isWithin(bin, place) || isWithin(place, bin))) open.push(project)
  }
  return open.length > 0
    ? `\nSo ${app} can change the commands of ${summaryOf(open)}, which run as you, outside any wall.`
    : ''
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
  const name = checkProject(app ?? currentProject())
  const old = wallOf(name)
  if (off) {
    await setWall(name, { isOn: false, allow: [] })
    return config().inContainer
      ? `${name} can read the other projects' code now. It still runs as a user of its own.`
      : `${name} has no wall now, so it can do whatever you can`
  }
  if (whyNoWalls()) throw new Problem(`There are no walls on this system: ${whyNoWalls()}`)
  const wall = { ...old, ...(allow && (await allowing(allow))), isOn: true }
  if (!old.isOn && !config().inContainer) await copyHardLinks(join(projectDir(name), 'node_modules'))
  await setWall(name, wall)
  const more = wall.allow.length > 0 ? `, and ${wall.allow.join(', ')}` : ''
  return `${name} is walled in. It can reach its own folder and data${more}.${await commandsWarning(name, wall.allow)}`
}
