// The one part that runs on Node: it gets Bun and the packages, and then hands over to Bun.

import { spawn, spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = dirname(dirname(fileURLToPath(import.meta.url)))

// The binary is inside this package, so no install script has to run.
const BUN_PACKAGE = `@oven/bun-${process.platform}-${process.arch === 'arm64' ? 'aarch64' : process.arch}`

const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '')

// Any package's name will do but `bun`, which has no folders when Bun itself runs this.
const moduleFolders = (from) => createRequire(join(from, 'package.json')).resolve.paths('hono')

function findBun(from) {
  const places = moduleFolders(from).flatMap((folder) => [
    join(folder, BUN_PACKAGE, 'bin/bun'),
    // Bun's install script, where it was allowed to run, moves the binary here.
    join(folder, 'bun/bin/bun.exe'),
  ])
  return places.find(existsSync)
}

function step(command, args) {
  const { status, stderr, error } = spawnSync(command, args, { cwd: root, encoding: 'utf8' })
  if (status !== 0) throw new Error(`Could not install the packages: ${error?.message ?? stderr.trim()}`)
}

function install() {
  console.error('Installing Bun and the packages…')
  const scratch = mkdtempSync(join(tmpdir(), 'nose-bun-'))
  try {
    let bun = existsSync(join(root, 'node_modules', BUN_PACKAGE)) && findBun(root)
    if (!bun) {
      const { bun: version } = JSON.parse(read(join(root, 'package.json'))).dependencies
      step('npm', [
        'install',
        '--prefix',
        scratch,
        '--global=false',
        '--ignore-scripts',
        '--no-audit',
        `${BUN_PACKAGE}@${version}`,
      ])
      bun = findBun(scratch)
    }
    step(bun, ['install', '--frozen-lockfile'])
  } finally {
    rmSync(scratch, { recursive: true, force: true })
  }
}

/** A checkout's packages follow its lockfile. A copy that npm installed is never written to. */
function ensureBun() {
  if (!['x64', 'arm64'].includes(process.arch))
    throw new Error(`NOSE Pluto needs a 64-bit system, x64 or arm64, and this Node is for ${process.arch}.`)
  const lock = root.includes('/node_modules/') ? '' : read(join(root, 'bun.lock'))
  const stamp = join(root, 'node_modules/.installed-lock')
  if (lock && lock !== read(stamp)) {
    install()
    writeFileSync(stamp, lock)
  }
  const bun = findBun(root)
  if (!bun)
    throw new Error(`${BUN_PACKAGE} is not installed. NOSE Pluto runs on Linux and macOS, on x64 and arm64.`)
  return bun
}

/** Runs a script on Bun, passing on signals. `exited` gives its exit code. */
export function startBun(script, args) {
  try {
    const bun = ensureBun()
    const flags = ['--no-env-file', '--no-install', `--tsconfig-override=${join(root, 'tsconfig.json')}`]
    const packages = moduleFolders(root).find((folder) => existsSync(join(folder, 'hono')))
    const env = { ...process.env, NODE_PATH: packages, NOSE_BOOTSTRAP_PID: String(process.pid) }
    const child = spawn(bun, [...flags, join(root, script), ...args], { stdio: 'inherit', env })
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal))
    const exited = new Promise((resolve) => child.on('exit', (code) => resolve(code ?? 1)))
    return { stop: () => child.kill(), exited }
  } catch (error) {
    console.error(error.message)
    return { stop: () => {}, exited: Promise.resolve(1) }
  }
}
