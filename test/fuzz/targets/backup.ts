// Any archive is refused clearly before anything is written, or is restored into NOSE_DIR and NOSE_STATE only.

import { deepEqual, ok } from 'node:assert/strict'
import { readdirSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { pack } from 'tar-stream'
import { readBackup } from '../../../ops/cli/backup-reader'
import restore from '../../../ops/cli/commands/restore'
import { attempt } from '../clear'
import { inEmptyHome } from '../home'
import { mutateBytes, mutateText, pick } from '../mutate'

const NAMES = [
  ...['a', 'a/index.ts', 'a/pub', 'a/pub/x.txt', 'root', '.restoring/a'].map((name) => `projects/${name}`),
  ...['a', 'a/data', 'a/data/x.db', 'a/wall.json', 'release.json'].map((name) => `state/projects/${name}`),
  ...['shrimp/games', 'shrimp/games/a.json', 'gateway/password.json'].map((name) => `state/${name}`),
]
/** These lead from a project, or from its state, to the folder that `inEmptyHome` watches. */
const LINKS = ['../../../outside', '../../../outside/file', '../../../../outside/file', 'nowhere', '.', '']
const words = ['/', '../', './', 'a/', 'projects/', 'state/', 'end']

function entry(random) {
  const longest = pick(random, [300, 200_000])
  const name = random(5) ? pick(random, NAMES) : mutateText(random, { samples: NAMES, words, longest })
  const usual = name.includes('.') ? 'file' : 'directory'
  const type = random(4) ? usual : pick(random, ['symlink', 'symlink', 'file', 'directory', 'link', 'fifo'])
  return { name, type, linkname: pick(random, LINKS), mode: pick(random, [0o644, 0o755, 0, 0o7777]) }
}

/** Changes one header, and mends its checksum. */
function mutateHeader(random, tar) {
  const starts = Array.from(tar.toString('latin1').matchAll(/ustar/g), ({ index }) => index - 257)
  const header = tar.subarray(pick(random, starts)).subarray(0, 512)
  header.set(mutateBytes(random, header.subarray(100, 157)), 100)
  const sum = header.fill(' ', 148, 156).reduce((total, byte) => total + byte, 0)
  header.write(`${sum.toString(8).padStart(6, '0')}\0`, 148)
  return tar
}

export async function make(random) {
  const archive = pack()
  const add = (header, text) =>
    archive.entry({ ...header, mtime: new Date(1e12) }, (header.type ?? 'file') === 'file' ? text : '')
  const header = '{"version":1}'
  add({ name: 'nose-backup.json' }, random(15) ? header : pick(random, ['null', '{}', '{', '{"version":{}}']))
  for (let left = random(6); left > 0; left--) add(entry(random), '{"version":1}')
  add({ name: 'end' }, '')
  archive.finalize()
  const tar = Buffer.concat(await Array.fromAsync(archive))
  return pick(random, [
    ...Array(3).fill(() => gzipSync(tar)),
    () => gzipSync(mutateHeader(random, tar)),
    () => gzipSync(mutateBytes(random, tar)),
    () => mutateBytes(random, gzipSync(tar)),
  ])()
}

export async function check(archive) {
  writeFileSync('input', archive)
  // Checked first, so that a broken guard harms nothing.
  const entries = []
  await attempt(() => readBackup('input', (found) => void entries.push(found)))
  for (const { name } of entries) ok(resolve('/home', name).startsWith('/home/'), name)
  if (entries.some(({ linkname }) => linkname && !LINKS.includes(linkname))) return false

  const { problem } = await inEmptyHome(() => attempt(() => restore(['input'])))
  if (problem) deepEqual(readdirSync('home'), [], `It was refused too late: ${problem.message}`)
  return !problem
}
