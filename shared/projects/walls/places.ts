// What can be seen from behind a wall. All else is out of reach, so nothing has to be remembered and hidden.

import { existsSync, lstatSync, mkdirSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { isWithin } from '../../base/files'
import { config, INSTALL_DIR } from '../../config/config'
import { runDir } from '../../config/paths'
import { packagesDir } from '../user-code'
import type { Wall } from '../wall'

/** Later lists overrule earlier ones. Landlock can only grant, so it has no use for `hidden`, `guarded` and `links`. */
export type Places = {
  system: string[]
  /** The owner's own, in case they lie inside `system` or /tmp. */
  hidden: string[]
  readable: string[]
  writable: string[]
  /** Read-only parts of `writable`. */
  guarded: string[]
  allowed: string[]
  /** Other names for some of `allowed`. */
  links: [real: string, link: string][]
}

const SYSTEM = ['/usr', '/bin', '/sbin', '/lib', '/lib32', '/lib64', '/etc', '/opt', '/sys', '/nix/store']
/** Version managers keep their programs in the owner's home, in folders that hold nothing else. */
const MANAGERS =
  /^.*\/(?:\.(?:nvm|pyenv|rbenv|asdf|volta|fnm|linuxbrew)|\.local\/share\/(?:mise|fnm|uv))(?=\/)/
/** Not the whole checkout, whose .env may hold the password. */
const OUR_CODE = ['bin', 'grammar', 'services', 'shared', 'package.json', 'tsconfig.json']

const real = (path: string | null | undefined): string[] =>
  path && existsSync(path) ? [realpathSync(path)] : []

function programs(): string[] {
  const { PATH = '', NODE_EXTRA_CA_CERTS, SSL_CERT_FILE } = process.env
  const node = real(Bun.which('node'))
  return [
    ...[...PATH.split(':'), ...node].flatMap((path) => MANAGERS.exec(path)?.[0] ?? []),
    ...[process.execPath, NODE_EXTRA_CA_CERTS, SSL_CERT_FILE, '/etc/resolv.conf'].flatMap(real),
    ...node,
    ...OUR_CODE.map((name) => join(INSTALL_DIR, name)),
    packagesDir(),
  ].filter(existsSync)
}

/** The owner's commands and git run what is in these, outside the wall. */
function guardedIn(folder: string): string[] {
  const isPlain = (path: string): boolean =>
    lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() === false
  if (!config().inContainer && !lstatSync(join(folder, 'bin'), { throwIfNoEntry: false }))
    mkdirSync(join(folder, 'bin'))
  return ['bin', '.git'].map((name) => join(folder, name)).filter(isPlain)
}

/** `folders` hold the project's code: its own, and a copy that it may be run or built in. */
export type Needs = { folders: string[]; writable?: string[]; readable?: string[] }

export function placesFor({ folders, writable = [], readable = [] }: Needs, wall: Wall): Places {
  const { dir, state } = config()
  const isInSystem = (path: string): boolean =>
    [...SYSTEM, '/tmp'].some((folder) => path !== '/tmp' && isWithin(path, folder))
  return {
    system: SYSTEM.filter(existsSync),
    hidden: [...new Set([homedir(), dir, state, runDir(), INSTALL_DIR].flatMap(real))]
      .filter(isInSystem)
      .sort(),
    readable: [...new Set([...programs(), ...readable])],
    writable: [...folders, ...writable],
    guarded: folders.flatMap(guardedIn),
    // One that has become a link since it was allowed leads somewhere else.
    allowed: wall.allow.filter((path) => real(path)[0] === path),
    links: Object.entries(wall.links ?? {}),
  }
}

/** The folder of Pluto's own that this real path would open, if any. No wall may allow that. */
export const exposedBy = (place: string): string | undefined =>
  [config().state, runDir(), INSTALL_DIR]
    .map((own) => real(own)[0] ?? own)
    .find((own) => isWithin(own, place) || isWithin(place, own))
