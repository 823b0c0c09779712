import { beforeAll, describe, expect, test } from 'bun:test'
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs'
import { homedir } from 'node:os'
import { INSTALL_DIR } from '../../../shared/config/config'
import { useFleet } from '../../support/fleet'
import { scratch } from '../../support/scratch'
import { eventually, until } from '../../support/wait'

const fleet = useFleet({ OWNERS_KEY: 'key' })
const outside = scratch({ 'photo.txt': 'photo' })

/** Tries each thing, and gives `ok` or the error's code. */
const PROBE = `import * as fs from 'node:fs'
import { dataPath } from '@/project'
import { setState } from '@/state'
const reach = (unix) => Bun.connect({ unix, socket: { data() {} } })
const attempts = {
  'own folder': () => fs.writeFileSync('note.bin', ''),
  'own data': () => setState('a', fs.writeFileSync(dataPath('x'), '')),
  'own commands': () => fs.writeFileSync('bin/made.txt', ''),
  'other project': () => fs.readFileSync('../other/.env'),
  home: () => fs.statSync(${JSON.stringify(`${homedir()}/.cache`)}),
  token: () => fs.writeFileSync(${JSON.stringify(fleet.state('gateway/tokens/forged'))}, ''),
  'own secrets': () => fs.readFileSync(dataPath('../wall.json')),
  product: () => fs.closeSync(fs.openSync(${JSON.stringify(`${INSTALL_DIR}/bin/ls.ts`)}, 'r+')),
  socket: () => reach(${JSON.stringify(fleet.state('run/files/files.sock'))}),
  outside: () => fs.readFileSync('${outside}/photo.txt'),
  service: () => process.kill(Number(fs.readFileSync('pid', 'utf8')), 0),
  variable: () => { if (!process.env.OWNERS_KEY) throw { code: 'unset' } },
}
export default async (request) => {
  if (request.url.endsWith('/throw')) attempts.outside()
  const outcomes = Object.entries(attempts).map(async ([name, attempt]) => [name, await Promise.try(attempt).then(() => 'ok', ({ code }) => code)])
  return Object.fromEntries(await Promise.all(outcomes))
}`
const outcomes = async () => (await fleet.app('probe')).json()

describe.if(process.platform === 'linux')('a wall', () => {
  beforeAll(async () => {
    mkdirSync(`${homedir()}/.cache`, { recursive: true })
    await fleet.tab.text('mkproject probe')
    fleet.write({
      'other/.env': 'A=1',
      'other/index.ts': `export default () => 'other'`,
      'probe/index.ts': PROBE,
      'probe/pid': String(await fleet.pidOf('webapps')),
    })
  })

  test('stands round a new project, and not round a folder that was put there', async () => {
    expect(await fleet.tab.value('apps | select name walled')).toEqual([
      { name: 'other', walled: false },
      { name: 'probe', walled: true },
    ])
    expect(await outcomes()).toEqual({
      'own folder': 'ok',
      'own data': 'ok',
      'own commands': 'EROFS',
      'other project': 'ENOENT',
      home: 'ENOENT',
      token: 'ENOENT',
      'own secrets': 'ENOENT',
      product: 'EROFS',
      socket: 'ENOENT',
      outside: 'ENOENT',
      service: 'ESRCH',
      variable: 'unset',
    })
  })

  test('explains a refusal, and allow= lets it through', async () => {
    expect((await fleet.app('probe', '/throw')).status).toBe(500)
    const line = await until(async () => /wall probe allow=.*/.exec(await fleet.tab.text('logs probe'))?.[0])
    await fleet.tab.text(line)
    await eventually(async () =>
      expect(await outcomes()).toMatchObject({ outside: 'ok', 'other project': 'ENOENT' }),
    )
    expect(await fleet.tab.error(`wall probe allow=${fleet.state('..')}`)).toContain('the whole computer')
  })

  test('allows a place by the name that was typed, follows a replaced file, and gives advice that works', async () => {
    const disk = scratch({ 'real/a.txt': 'a', 'b.conf': 'one', 'c.conf': 'two', 'more/d.txt': '' })
    symlinkSync('real', `${disk}/link`)
    symlinkSync('../b.conf', `${disk}/real/inner`)
    fleet.write({
      'reader/index.ts': `export default async (request) => {
        const path = new URL(request.url).pathname
        return Bun.file(path).text().catch(() => console.log('cat: ‘' + path + '’: Permission denied') ?? 'no')
      }`,
    })
    await fleet.tab.text(`wall reader allow=['${disk}/link' '${disk}/real/inner']`)
    const read = (path) => fleet.page('reader', `${disk}/${path}`)
    expect([await read('link/a.txt'), await read('real/inner')]).toEqual(['a', 'one'])
    renameSync(`${disk}/c.conf`, `${disk}/b.conf`)
    await eventually(async () => expect(await read('b.conf')).toBe('two'))

    await fleet.page('reader', '/no-such-folder')
    await read('more/d.txt')
    const log = await until(async () => /[\s\S]*allow=.*/.exec(await fleet.tab.text('logs reader'))?.[0])
    expect(log).toContain('/no-such-folder. It can write its own folder')
    await fleet.tab.text(/wall reader allow=.*/.exec(log)[0])
    await eventually(async () =>
      expect([await read('more/d.txt'), await read('link/a.txt')]).toEqual(['', 'a']),
    )
    expect(await fleet.tab.text('wall reader allow=~/other')).toContain('can change the commands of other')
    await fleet.tab.text('rm -r ~/reader')
  })

  test('holds for install and build scripts', async () => {
    const script = `echo kept > made.txt; echo out > ${fleet.dir}/other/escaped; cat ${fleet.dir}/other/.env`
    fleet.write({ 'probe/package.json': JSON.stringify({ scripts: { postinstall: script, build: script } }) })
    for (const command of ['install', 'build']) await fleet.tab.error(`project probe; ${command}`)
    expect([
      readFileSync(`${fleet.dir}/probe/made.txt`, 'utf8'),
      existsSync(`${fleet.dir}/other/escaped`),
    ]).toEqual(['kept\n', false])
  })

  test('comes down with --off, and then each of those attempts succeeds', async () => {
    await fleet.tab.text('wall probe --off')
    await eventually(async () => expect(new Set(Object.values(await outcomes()))).toEqual(new Set(['ok'])))
  })

  test('leaves a program its own port, its SIGTERM and its own copy of each package', async () => {
    fleet.write({
      'program/Procfile': 'web: node app.js',
      'program/.env': 'LD_SHOW=inside',
      'program/app.js': `require('http').createServer((q, s) => s.end(process.env.LD_SHOW)).listen(3000)
        process.on('SIGTERM', () => setTimeout(() => { console.log('tidied'); process.exit() }, 100))`,
      'program/node_modules/a/keep': '',
    })
    linkSync(`${outside}/photo.txt`, `${fleet.dir}/program/node_modules/a/index.js`)
    await fleet.tab.text('wall program')
    expect([await fleet.page('program'), statSync(`${outside}/photo.txt`).nlink]).toEqual(['inside', 1])
    await fleet.tab.text('restart program')
    await until(async () => (await fleet.tab.text('logs program')).includes('tidied'))
  })

  test('lets an app fetch from itself, and run its last good version', async () => {
    fleet.write({
      'self/index.ts': `export default (r) => r.url.endsWith('/in') ? 'hi' : fetch('http://localhost:' + process.env.PORT + '/in')`,
    })
    await fleet.tab.text('wall self')
    expect(await fleet.page('self')).toBe('hi')
    await until(() => existsSync(fleet.state('projects/self/last-good.json')))
    fleet.write({ 'self/index.ts': '(' })
    await fleet.kill('webapps')
    expect(await fleet.page('self')).toBe('hi')
  })
})
