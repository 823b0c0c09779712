import { expect, test } from 'bun:test'
import {
  existsSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { pack } from 'tar-stream'
import { Fleet, fleetSettings, nose, PASSWORD, useFleet } from '../support/fleet'
import { scratch } from '../support/scratch'
import { until } from '../support/wait'

const fleet = useFleet()
const archive = `${scratch()}/backup.tar.gz`

// Every transaction moves one coin, so a copy taken half way through one would show.
const BANK = `import { Database } from 'bun:sqlite'
import { dataPath } from '@/project'
const db = new Database(dataPath('bank.db'))
db.run('PRAGMA journal_mode = WAL; CREATE TABLE IF NOT EXISTS moves (coins INTEGER, padding TEXT)')
const move = db.transaction(() => [1, -1].map((coins) => db.run('INSERT INTO moves VALUES (?, hex(randomblob(2000)))', [coins])))
setInterval(move, 1)
export default () => ({ ...db.query('SELECT sum(coins) AS sum, count(*) AS count FROM moves').get(), ...db.query('PRAGMA integrity_check').get(), key: process.env.KEY })`

test('a backup made while an app writes brings a new machine to the same state', async () => {
  const longName = `bank/${'a long name é/'.repeat(12)}x`
  fleet.write({ 'bank/index.ts': BANK, 'bank/.env': 'A=1', [longName]: 'deep', 'bank/empty': '' })
  symlinkSync('/etc/hosts', `${fleet.dir}/bank/link`)
  await fleet.tab.run('timezone', { remember: true })
  await fleet.tab.text(
    "project bank; 'k$1' | secret set KEY; timezone Asia/Tokyo; relay domain=example.org; versions",
  )
  const { count } = await until(async () =>
    (await fleet.app('bank')).json().then((bank) => bank.count > 200 && bank),
  )
  expect(await fleet.tab.value(`backup ${archive}`)).toMatchObject({ path: archive })
  expect(statSync(archive).mode & 0o077).toBe(0)

  const other = new Fleet(fleetSettings({ NOSE_PASSWORD: '' }))
  expect(await other.nose(['restore', archive])).toMatchObject({ errors: '', code: 0 })
  await other.start()
  try {
    const bank = await (await other.app('bank')).json()
    expect([bank, bank.count >= count]).toMatchObject([{ sum: 0, integrity_check: 'ok', key: 'k$1' }, true])
    const tab = await other.client(undefined, await other.logIn(PASSWORD))
    const settings = 'project bank; [(timezone) (relay) (versions) (history)]'
    expect(await tab.value(settings)).toEqual(await fleet.tab.value(settings))
    expect([
      readFileSync(`${other.dir}/${longName}`, 'utf8'),
      readlinkSync(`${other.dir}/bank/link`),
    ]).toEqual(['deep', '/etc/hosts'])
    expect((await other.nose(['restore', archive])).errors).toContain('has projects already')
  } finally {
    await other.stop()
  }
})

test.if(process.platform === 'linux')('a name that is not UTF-8 is never left out unseen', async () => {
  fleet.write({ 'old/plain.txt': '' })
  writeFileSync(Buffer.from(`${fleet.dir}/old/caf\xe9.txt`, 'latin1'), 'coffee')
  for (const line of [`backup ${scratch()}`, 'ls ~/old']) {
    const { id, result } = fleet.tab.start(line)
    await result
    expect(fleet.tab.streamed(id).join()).toMatch(/Left out .*old\/caf.\.txt: its name is not UTF-8/)
  }
  const download = await fetch(`${fleet.url}/api/files/file?path=old`, {
    headers: { authorization: `Bearer ${fleet.token}` },
  })
  const files = await new Bun.Archive(await download.bytes()).files()
  expect(await files.get('old/café.txt').text()).toBe('coffee')
})

test('a backup is kept out of pub/', async () => {
  expect(await fleet.tab.error('mkdir pub; backup pub')).toContain('served to anyone')
})

async function crafted(...entries) {
  const tar = pack()
  for (const [header, text = ''] of entries) tar.entry(header, text)
  tar.finalize()
  return Bun.gzipSync(Buffer.concat(await Array.fromAsync(tar)))
}
const header = (version) => [{ name: 'nose-backup.json' }, JSON.stringify({ version })]
const END = [{ name: 'end' }]

test.each([
  ['cut in half', () => readFileSync(archive).subarray(0, statSync(archive).size >> 1), /cut off/],
  ['cut by a few bytes', () => readFileSync(archive).subarray(0, -3), /cut off/],
  ['with no end', () => crafted(header(1), [{ name: 'projects/a/x' }]), /cut off/],
  ['that is another file', () => 'hello', /not a NOSE Pluto backup/],
  ['from a later release', () => crafted(header(2), END), /version 2/],
  ['with a path upwards', () => crafted(header(1), [{ name: 'projects/../x' }], END), /does not belong/],
  [
    'with a file in a file',
    () => crafted(header(1), [{ name: 'projects/a' }], [{ name: 'projects/a/x' }], END),
    /does not belong/,
  ],
  [
    'with a link to nothing',
    () => crafted(header(1), [{ name: 'projects/a', type: 'symlink' }], END),
    /does not belong/,
  ],
  [
    'with a very long name',
    () => crafted(header(1), [{ name: `projects/${'a/'.repeat(99_999)}a` }], END),
    /does not belong/,
  ],
  [
    'that writes through a link',
    () =>
      crafted(
        header(1),
        [{ name: 'projects/a', type: 'symlink', linkname: '/tmp' }],
        [{ name: 'projects/a/x' }],
        END,
      ),
    /does not belong/,
  ],
])('an archive %s is refused before anything is written', async (_, make, refusal) => {
  const [file, env] = [`${scratch()}/bad.tar.gz`, fleetSettings()]
  writeFileSync(file, await make())
  expect(await nose(['restore', file], { env })).toMatchObject({
    errors: expect.stringMatching(refusal),
    code: 1,
  })
  expect([existsSync(env.NOSE_DIR), existsSync(env.NOSE_STATE)]).toEqual([false, false])
})

test.each(['release.json', 'a', 'a/wall.json'])(
  'restore does not write through a link at %s',
  async (name) => {
    const [outside, file, env] = [
      scratch({ file: 'as it was' }),
      `${scratch()}/links.tar.gz`,
      fleetSettings(),
    ]
    const link = {
      name: `state/projects/${name}`,
      type: 'symlink',
      linkname: name === 'a' ? outside : `${outside}/file`,
    }
    writeFileSync(file, await crafted(header(1), [{ name: 'projects/a/x' }], [link], END))
    expect((await nose(['restore', file], { env })).code).toBe(0)
    expect([readdirSync(outside), readFileSync(`${outside}/file`, 'utf8')]).toEqual([['file'], 'as it was'])
  },
)
