// Writes the TypeScript settings for a project on a laptop. They name places on this machine, so git is told to
// leave them out: on the Pi they would take the place of the right ones.

import { lstatSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { appendFile, readFile, writeFile } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { isFolder, stampOf } from '../../../shared/base/files'
import { ifMissing, Problem } from '../../../shared/base/problem'
import { run } from '../../../shared/base/run'
import { tsconfigIn } from '../../../shared/projects/tsconfig'
import { typeFiles } from '../../../shared/projects/typescript/config'
import { API } from '../../../shared/projects/typescript/declarations'
import { packagesDir } from '../../../shared/projects/user-code'

const MARK = '// Written by `nose types`, for this machine only. Run that again to bring it up to date.\n'
/** Ours, where the project has a tsconfig.json of its own. */
const BESIDE = 'tsconfig.nose.json'

const isOurs = (file: string): boolean => stampOf(file) !== '' && readFileSync(file, 'utf8').startsWith(MARK)

/** An editor follows the project's own settings, and with those it finds packages only in node_modules. */
function linkPackages(folder: string): void {
  const targets = {
    '@': API,
    hono: join(packagesDir(), 'hono'),
    '@types/bun': join(packagesDir(), '@types/bun'),
  }
  for (const [name, target] of Object.entries(targets)) {
    const link = join(folder, 'node_modules', name)
    if (isFolder(link)) continue
    if (lstatSync(link, { throwIfNoEntry: false })) rmSync(link)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(target, link)
  }
}

/** Gives false if the folder is in no repository. */
async function keepOutOfGit(folder: string, paths: string[]): Promise<boolean> {
  const asked = await run(['git', 'rev-parse', '--git-path', 'info/exclude', '--show-prefix'], {
    cwd: folder,
  }).catch(() => undefined)
  if (asked?.code !== 0) return false
  const [place = '', prefix = ''] = asked.output.split('\n')
  const file = resolve(folder, place)
  const present = ((await readFile(file, 'utf8').catch(ifMissing)) ?? '').split('\n')
  const lines = paths.map((path) => `/${prefix}${path}`).filter((line) => !present.includes(line))
  mkdirSync(dirname(file), { recursive: true })
  if (lines.length > 0) await appendFile(file, `\n${lines.join('\n')}\n`)
  return true
}

export default async function ([place = '.']: string[]): Promise<void> {
  if (!isFolder(place)) throw new Problem(`There is no folder named ${place}`)
  const folder = realpathSync(place)
  // Those of an earlier run must not pass for the project's own.
  for (const file of ['tsconfig.json', 'bin/tsconfig.json'].map((name) => join(folder, name)))
    if (isOurs(file)) rmSync(file)
  const hasOwn = tsconfigIn(folder) !== undefined

  const written: string[] = []
  for (const [wanted, text] of Object.entries(typeFiles(folder))) {
    if (!isFolder(dirname(wanted))) continue
    const isConfig = basename(wanted) === 'tsconfig.json'
    const file = isConfig && tsconfigIn(dirname(wanted)) ? join(dirname(wanted), BESIDE) : wanted
    await writeFile(file, `${MARK}${isConfig ? JSON.stringify(JSON.parse(text), null, 2) : text}\n`)
    written.push(relative(folder, file))
  }
  if (hasOwn) linkPackages(folder)
  const isKeptOut = await keepOutOfGit(folder, hasOwn ? [...written, 'node_modules'] : written)
  console.log(`Wrote ${written.join(', ')}. ${isKeptOut ? 'Git leaves them out.' : 'Do not commit them.'}`)
  console.log(
    hasOwn
      ? `Your own settings are unchanged, and find @/, Hono and Bun in node_modules. To check as the Pi does: tsc -p ${BESIDE}`
      : 'VS Code and tsc now know @/, Hono and Bun.',
  )
}
