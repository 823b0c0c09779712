// Projects as their own generators make them. Each is made once, and kept in a cache with its packages, so
// that a fleet with no network can install it. written/ holds what a user adds from the framework's manual,
// and a bun.lock, so that a new release of some package cannot fail a run.

import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { toolsDir } from '../../ops/launcher/tools'
import { must } from '../support/checkout'

const GENERATORS = {
  express: [],
  react: ['init --react'],
  vite: [
    'x --bun create-vite@9.4.1 . --template react-ts --no-interactive',
    'add --exact react-router@8.5.5',
  ],
  svelte: [
    'x --bun sv@0.17.1 create . --template demo --types ts --add sveltekit-adapter=adapter:node --no-install',
  ],
}

const WRITTEN = join(import.meta.dir, 'written')

const recipe = readdirSync(WRITTEN, { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isFile())
  .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8'))
  .sort()
const digest = Bun.hash(JSON.stringify([Bun.version, GENERATORS, recipe])).toString(36)
const CACHE = join(toolsDir(), 'frameworks', digest)

/** For BUN_INSTALL_CACHE_DIR. It holds every package that the projects made so far need. */
export const PACKAGES = join(CACHE, '../packages')

async function generate(name, folder) {
  const cwd = join(CACHE, 'unfinished', name)
  const bun = (line, env = {}) =>
    must([process.execPath, ...line.split(' ')], { cwd, env: { ...process.env, CI: '1', ...env } })
  rmSync(cwd, { recursive: true, force: true })
  mkdirSync(cwd, { recursive: true })
  for (const line of GENERATORS[name]) await bun(line)
  cpSync(join(WRITTEN, name), cwd, { recursive: true })
  const removePackages = () => rmSync(join(cwd, 'node_modules'), { recursive: true, force: true })
  removePackages()
  await bun('install --ignore-scripts', { BUN_INSTALL_CACHE_DIR: PACKAGES })
  removePackages()
  renameSync(cwd, folder)
}

/** The folder of each project by its name, as a clone of it would be: nothing is installed or built. */
export async function generatedProjects() {
  const folders = Object.keys(GENERATORS).map((name) => [name, join(CACHE, name)])
  for (const [name, folder] of folders) if (!existsSync(folder)) await generate(name, folder)
  return Object.fromEntries(folders)
}
