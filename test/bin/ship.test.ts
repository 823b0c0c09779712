// What `ship` writes and refuses. test/containers/ship.test.ts runs the result.

import { Database } from 'bun:sqlite'
import { expect, test } from 'bun:test'
import { existsSync, readFileSync, readlinkSync, symlinkSync } from 'node:fs'
import { parse } from 'yaml'
import { run } from '../../shared/base/run'
import { useFleet } from '../support/fleet'
import { askShipped } from '../support/shipped'

const fleet = useFleet()
const APP = `export default () => 'hi'`
const shipped = (path) => `${fleet.dir}/_shipped/${path}`
const stackOf = (app) => parse(readFileSync(shipped(`${app}/stack.yml`), 'utf8'), { merge: true })
const holding = async (app, text) => (await run(['grep', '-rlF', text, '.'], { cwd: shipped(app) })).output
const said = async (line) => JSON.stringify(await fleet.tab.start(line).result)

test('secrets are written only on request, and only to secrets/', async () => {
  fleet.write({
    'shop/index.ts': APP,
    'shop/.env': 'FROM_FILE=hidden-one\nBLANK=',
    'shop/jobs/nightly.ts': `export const schedule = '0 3 * * *'`,
  })
  expect(await said("project shop; 'hidden-two' | secret set KEY; ship shop")).toContain('FROM_FILE, KEY')
  expect(await holding('shop', 'hidden-')).toBe('')
  expect(stackOf('shop').services).toMatchObject({
    web: { deploy: { replicas: 3 }, environment: { NOSE_JOBS: 'off' }, secrets: ['FROM_FILE', 'KEY'] },
    jobs: { deploy: { replicas: 1 } },
  })
  expect(await said('ship shop secrets=true')).toContain('force=true')
  await said('ship shop secrets=true force=true')
  expect(await holding('shop', 'hidden-two')).toBe('./secrets/KEY\n')
  fleet.write({ 'shop/notes.txt': 'the key is hidden-two' })
  expect(await said('ship shop force=true')).toContain('notes.txt has the value of the secret KEY')
})

test('other tools’ logins stay out of the image', async () => {
  fleet.write({
    'tools/index.ts': APP,
    'tools/.envrc': 'export KEY=hidden-three',
    'tools/.ssh/id_ed25519': 'hidden-four',
    'tools/bunfig.toml': '[install.scopes]\nours = { token = "$TOKEN" }',
  })
  expect(await said('ship tools')).toContain('Shipped')
  expect(await holding('tools', 'hidden-')).toBe('')
  fleet.write({ 'tools/bunfig.toml': '[install.scopes]\nours = { token = "hidden-five" }' })
  expect(await said('ship tools force=true')).toContain('token or password')
})

test('an app that keeps data gets one replica, and is told why', async () => {
  fleet.write({ 'count/index.ts': `import '@/state'\n${APP}`, 'own/index.ts': APP })
  expect(await said('ship count')).toContain('one replica and a volume, because index.ts uses @/state')
  expect(stackOf('count').services.web).toMatchObject({ deploy: { replicas: 1 }, volumes: ['data:/data'] })
  expect(await said('ship count replicas=2')).toContain('only one replica')

  using db = new Database(`${fleet.dir}/own/app.db`)
  db.run('CREATE TABLE notes (text)')
  await said('ship own data=true')
  expect(readlinkSync(shipped('own/app/app.db'))).toBe('/data/project--app.db')
  expect((await run(['tar', '-tf', shipped('own/data.tar.gz')])).output).toContain('data/project--app.db')
})

test.if(process.platform === 'linux')('the image keeps the packages that a game’s page needs', async () => {
  await said('mkproject play game; ship play')
  expect(await askShipped(shipped('play'), ['/player.js'])).toEqual([200])
})

test('a private app is shipped only on the owner’s word', async () => {
  fleet.write({ 'diary/pub/index.html': 'dear diary' })
  expect(await said('private diary; ship diary')).toContain('diary is private')
  expect(existsSync(shipped('diary'))).toBe(false)
  expect(await said('ship diary open=true')).toContain('OPEN there')
})

test.each([
  ['ship empty', 'has no app to ship'],
  ['ship borrows', 'needs ../plain/index.ts, which is outside'],
  ['ship linked', 'away is a link'],
  ['ship plain ~/plain/out', 'into itself'],
  ['ship plain ~/empty/pub/out', 'is in a project'],
  ['ship plain ~/out secrets=true', 'is in a project'],
  ['ship plain ~/empty force=true', 'has other files'],
  ['ship plain replicas=101', 'from 1 to 100'],
])('%s is refused', async (line, why) => {
  fleet.write({
    'empty/notes.txt': '',
    'plain/index.ts': APP,
    'linked/index.ts': APP,
    'borrows/index.ts': `export { default } from '../plain/index.ts'`,
  })
  if (!existsSync(`${fleet.dir}/linked/away`)) symlinkSync('../plain', `${fleet.dir}/linked/away`)
  expect(await said(line)).toContain(why)
})
