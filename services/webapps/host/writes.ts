// Tells the service which files the app itself writes, so that those do not count as saves.

import { tell } from './messages'
import { wrap } from './wrap'

const fs: typeof import('node:fs') = require('node:fs')
const { resolve }: typeof import('node:path') = require('node:path')

/** A file that is written again and again is mentioned this often. */
const MENTION_MS = 500

/** For each function, which of its arguments name what it changes. */
const WRITERS = {
  writeFile: [0],
  appendFile: [0],
  truncate: [0],
  utimes: [0],
  unlink: [0],
  rm: [0],
  rename: [0, 1],
  copyFile: [1],
  cp: [1],
}

const mentioned = new Set<string>()

/** An open file may be written at any later time. */
function note(target: unknown, isOpen = false): void {
  const name = target instanceof URL ? Bun.fileURLToPath(target) : (Object(target).name ?? target)
  if (typeof name !== 'string') return
  const path = resolve(name)
  if (!path.startsWith(`${process.cwd()}/`) || (mentioned.has(path) && !isOpen)) return
  if (mentioned.size === 0) setTimeout(() => mentioned.clear(), MENTION_MS).unref()
  mentioned.add(path)
  tell({ type: 'wrote', path, isOpen })
}

function before(owner: object, name: string, look: (args: unknown[], self: unknown) => void): void {
  wrap(owner, name, (call, args, self) => {
    look(args, self)
    return call(args)
  })
}

function inEachForm(name: string, look: (args: unknown[]) => void): void {
  before(fs, name, look)
  before(fs, `${name}Sync`, look)
  before(fs.promises, name, look)
}

export function noteWrites(): void {
  for (const [name, places] of Object.entries(WRITERS))
    inEachForm(name, (args) => {
      for (const place of places) note(args[place])
    })
  inEachForm('open', ([path, flags]) => {
    if (typeof flags === 'number' ? flags & 3 : /[wa+]/.test(typeof flags === 'string' ? flags : ''))
      note(path, true)
  })
  before(fs, 'createWriteStream', ([path]) => note(path, true))
  before(Bun, 'write', ([target]) => note(target))
  for (const name of ['write', 'writer', 'delete', 'unlink'])
    before(Blob.prototype, name, (_, file) => note(file, name === 'writer'))
}
