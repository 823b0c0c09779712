// Make a cartridge: one PNG picture that holds a project's commands, games, webapp and pub/.
// Secrets, .env, data and node_modules stay out. F7 in a game takes a screenshot for the label.

import { realpath, stat } from 'node:fs/promises'
import { join, relative, resolve } from 'node:path'
import { Problem } from '@/problem'
import type { CommandOutput, Path, Project, ShapeDetails } from '@/shared/types'
import { isWithin, writeAtomic } from '../shared/base/files'
import { projectDir } from '../shared/config/paths'
import { readWithin } from '../shared/projects/bounds'
import { checkProject } from '../shared/projects/projects'
import { codeFiles } from '../shared/projects/versions'
import { formatSize, plural } from '../shared/values/print'
import {
  type CartridgeFile,
  labelOf,
  MAX_CARTRIDGE,
  tooLarge,
  writeCartridge,
} from './lib/cartridge/cartridge'
import { currentProject } from './lib/current-project'
import { lstatIfThere } from './lib/files/tree'

export const shape: ShapeDetails = {
  params: {
    project: { description: 'by default, the current one' },
    file: { description: 'by default, PROJECT.nose.png' },
    force: { short: 'f', description: 'overwrite the file' },
  },
  examples: ['mkproject arcade game; pack; download arcade.nose.png'],
}

async function filesOf(project: string, cartridge: string): Promise<CartridgeFile[]> {
  const folder = await realpath(projectDir(project))
  const isCartridge = (path: string): boolean =>
    join(projectDir(project), path) === cartridge || /^[^/]*\.nose\.png$/.test(path)
  const listed = codeFiles(project).filter(({ path }) => !isCartridge(path))
  const files: CartridgeFile[] = []
  let total = 0
  for (const { path, isLink } of listed) {
    // A link is packed as a copy, and only if its target is packed too, so that it cannot leak a private file.
    const real = await realpath(join(folder, path)).catch(() => '')
    if (
      isLink &&
      !(isWithin(real, folder) && listed.some((other) => other.path === relative(folder, real)))
    ) {
      throw new Problem(
        `${path} is a link that leaves the project, or leads to something other than one of its files`,
        'Replace it with a copy.',
      )
    }
    const { size, mode } = await stat(real)
    total += size
    if (total > MAX_CARTRIDGE.bytes || listed.length > MAX_CARTRIDGE.files) throw tooLarge()
    files.push({ path, bytes: readWithin(real, [real]), executable: (mode & 0o100) !== 0 })
  }
  return files
}

export default async function (project?: Project, file?: Path, force = false): Promise<CommandOutput> {
  const name = checkProject(project ?? currentProject())
  const target = file ?? `${name}.nose.png`
  if (!force && (await lstatIfThere(target)))
    throw new Problem(`${target} exists already`, 'To overwrite it, add force=true.')
  const files = await filesOf(name, resolve(target))
  const label = labelOf({ name, files })
  const png = writeCartridge({ name, files }, label)
  await writeAtomic(target, png)
  const text = `Packed ${plural(files.length, 'file')} into ${target} (${formatSize(png.length)})`
  return {
    text,
    html: `<img width="150" alt="The label" src="data:image/png;base64,${label.toBase64()}">${Bun.escapeHTML(text)}`,
  }
}
