// Make a project from a cartridge. Dropping one on the terminal does the same, and asks first.
// A cartridge is code that will run on this computer, so unpack only what you trust.

import { mkdir, readFile, stat, writeFile } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { Problem } from '@/problem'
import type { Name, Path, ShapeDetails } from '@/shared/types'
import { ask, print } from '@/terminal'
import { messageOf } from '../shared/base/problem'
import { checkProjectName } from '../shared/config/names'
import { projectDir } from '../shared/config/paths'
import { makeProject } from '../shared/projects/new-project'
import { isApp } from '../shared/projects/webapp'
import { formatSize, plural, quote } from '../shared/values/print'
import { type Cartridge, MAX_CARTRIDGE, readCartridge, tooLarge } from './lib/cartridge/cartridge'
import { lstatIfThere } from './lib/files/tree'
import { urlOf } from './lib/fleet'

export const shape: ShapeDetails = {
  params: {
    name: { description: 'by default, the name on the label' },
    confirm: { short: 'i', description: 'ask first' },
  },
  examples: ['mkproject original; pack original; unpack original.nose.png copy'],
}

function describe({ name, files }: Cartridge): string {
  const names = (pattern: RegExp): string =>
    files.flatMap(({ path }) => pattern.exec(path)?.[1] ?? []).join(', ')
  const parts = {
    'commands and games': names(/^bin\/([^/]+)\.(?:tsx?|shrimp)$/),
    webapp: names(/^(index\.tsx?)$/),
    'scheduled jobs': names(/^jobs\/([^/]+)\.[cm]?[jt]sx?$/),
    'pub/': names(/^(pub)\//) && plural(files.filter(({ path }) => path.startsWith('pub/')).length, 'file'),
  }
  return [
    `The cartridge ${name} holds ${plural(files.length, 'file')} (${formatSize(files.reduce((sum, { bytes }) => sum + bytes.length, 0))}):`,
    ...Object.entries(parts).flatMap(([kind, listed]) => (listed ? `  ${kind}: ${listed}` : [])),
    'This is code that will run on this computer. Its commands can do all that you can.',
  ].join('\n')
}

/** With `asks`, a name that is taken is asked for again. */
async function freeName(wanted: string, file: string, asks: boolean): Promise<string> {
  let name = wanted
  while (await lstatIfThere(projectDir(name))) {
    const taken = `There is a project named ${name} already`
    const other = `${name.slice(0, 60)}-2`
    if (!asks) throw new Problem(taken, `Give the new one another name: unpack ${quote(file)} ${other}`)
    const answer = (await ask(`${taken}. Another name (Enter for ${other}):`)).trim() || other
    try {
      name = checkProjectName(answer)
    } catch (error) {
      await print([messageOf(error), (error as Problem).hint].filter(Boolean).join('\n'))
    }
  }
  return name
}

export default async function (file: Path, name?: Name, confirm = false): Promise<string> {
  if ((await stat(file)).size > MAX_CARTRIDGE.bytes * 1.1) throw tooLarge()
  const cartridge = readCartridge(await readFile(file))
  const project = await freeName(checkProjectName(name ?? cartridge.name), file, confirm)
  if (confirm) {
    await print(describe(cartridge))
    if (!/^y(?:es)?$/i.test((await ask(`Make the project ${project}? (y/n)`)).trim()))
      return 'Nothing was unpacked'
  }

  await makeProject(project, async (temp) => {
    await mkdir(temp)
    for (const { path, bytes, executable } of cartridge.files) {
      await mkdir(dirname(join(temp, path)), { recursive: true })
      await writeFile(join(temp, path), bytes, { flag: 'wx', mode: executable ? 0o755 : 0o644 })
    }
  })
  const next = [
    `Made ${project}. Switch to it with: project ${project}`,
    isApp(project) && `Its app is at ${urlOf(project)}`,
    cartridge.files.some(({ path }) => path === 'package.json') && 'Then get its packages with: install',
  ]
  return [!confirm && describe(cartridge), ...next].filter(Boolean).join('\n')
}
