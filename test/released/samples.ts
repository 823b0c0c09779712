// The samples of the first release, and how to put them on this machine.

import { cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

export const sample = (...parts) => join(import.meta.dir, 'samples', ...parts)

export const OWNER_PASSWORD = 'pässword of the owner'
export const VISITOR_PASSWORD = 'open sesame'
export const API_KEY = `a$b 'c' "d"\né\\`
export const SESSION = 'released'

export function copyProjects(dir, ...names) {
  for (const name of names) cpSync(sample('projects', name), join(dir, name), { recursive: true })
}

export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))

/** Its path always has the same length, so one can stand in for another inside Redis's file. */
export const newHome = () => mkdtempSync('/tmp/nose-released-')

export async function tar(...args) {
  await Bun.$`tar ${args}`.quiet()
}

/** Latin-1 keeps every other byte as it is. */
export function rewrite(file, change) {
  const before = readFileSync(file, 'latin1')
  const after = change(before)
  if (after !== before) writeFileSync(file, after, 'latin1')
}

/** Unpacks the stored folders as if the release had written them in `home`, and had stopped a moment ago. */
export async function unpackHome(home, made) {
  await tar('-xzf', sample('home.tar.gz'), '--no-same-owner', '-C', home)
  for (const file of filesIn(home)) rewrite(file, (text) => text.replaceAll(made.home, home))
  // Sessions lapse after 30 days, at a moment that Redis's file holds.
  const shifted = (_, command, moment) => command + (Number(moment) + Date.now() - made.at)
  for (const file of filesIn(join(home, 'state/redis')))
    rewrite(file, (text) => text.replace(/(PEXPIREAT\r\n\$\d+\r\n.*\r\n\$13\r\n)(\d+)/g, shifted))
}

/** Points the stored settings at a relay of this run, so that nothing connects to the port that they name. */
export function moveRelay(state, from, to) {
  rewrite(join(state, 'tunnel/relay.json'), (text) =>
    text.replace(from.address, to.address).replace(from.domain, to.domain),
  )
  const [oldPort, newPort] = [from, to].map(({ address }) => `]:${new URL(address).port} `)
  rewrite(join(state, 'tunnel/known_hosts'), (text) => text.replace(oldPort, newPort))
}
