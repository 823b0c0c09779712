// Runs what `ship` wrote without Docker, from the packages and the command that its Dockerfile names.

import { cpSync, mkdirSync, readFileSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { packagesDir } from '../../shared/projects/user-code'
import { scratch } from './scratch'
import { freePort, until } from './wait'

function linkPackages(dockerfile, runtime) {
  const dropped = /cd node_modules && rm -rf (.*)/.exec(dockerfile)[1].split(' ')
  const { dependencies } = JSON.parse(readFileSync(join(runtime, 'package.json'), 'utf8'))
  for (const name of Object.keys(dependencies)) {
    if (dropped.includes(name) || dropped.includes(dirname(name))) continue
    mkdirSync(join(runtime, 'node_modules', dirname(name)), { recursive: true })
    symlinkSync(join(packagesDir(), name), join(runtime, 'node_modules', name))
  }
}

/** Gives the status of each path. Linux only, as the image is. */
export async function askShipped(folder, paths) {
  const [app, root, port] = [basename(folder), scratch(), freePort()]
  const dockerfile = readFileSync(join(folder, 'Dockerfile'), 'utf8')
  const places = { runtime: 'runtime', app: `nose/${app}`, state: 'state/projects' }
  for (const [from, to] of Object.entries(places))
    cpSync(join(folder, from), join(root, to), { recursive: true })
  mkdirSync(join(root, 'state/projects', app), { recursive: true })
  linkPackages(dockerfile, join(root, 'runtime'))
  const [, ...args] = JSON.parse(/^CMD (.*)/m.exec(dockerfile)[1])
  await using _server = Bun.spawn([process.execPath, ...args], {
    cwd: join(root, 'runtime'),
    env: { NOSE_APP: app, NOSE_DIR: `${root}/nose`, NOSE_STATE: `${root}/state`, PORT: String(port) },
    stdout: 'ignore',
  })
  const statusOf = async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).status
  try {
    await until(() => statusOf('/.nose/alive'))
    return await Promise.all(paths.map(statusOf))
  } finally {
    // The server keeps its secrets in memory, outside the scratch folder.
    rmSync(realpathSync(join(root, 'state/projects', app, 'secrets.json')))
  }
}
