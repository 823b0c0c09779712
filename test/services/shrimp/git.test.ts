import { expect, test } from 'bun:test'
import { randomBytes } from 'node:crypto'
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { GIT_LIMITS } from '../../../shared/projects/git/repository'
import { useFleet } from '../../support/fleet'
import { appSaying, Laptop, remoteOf } from '../../support/git'
import { scratch } from '../../support/scratch'
import { evaluate } from '../../support/shrimp'
import { eventually, until } from '../../support/wait'

const fleet = useFleet()
const onPi = (path) => join(fleet.dir, path)
const read = (path) => readFileSync(onPi(path), 'utf8')

async function pushed(name, files, branch?) {
  const laptop = await Laptop.with(remoteOf(fleet, name), files, branch)
  laptop.said = await laptop.push()
  return laptop
}

test('a push makes a walled project, later ones go live, and versions and rollback cover them', async () => {
  const laptop = await pushed(
    'hello',
    { ...appSaying('one'), 'old/a "b"\n\\é.txt': 'x', 'pub/a.bin': randomBytes(2e6) },
    'trunk',
  )
  expect(laptop.said).toContain(`remote: hello is live at http://hello.localhost:${fleet.env.NOSE_HTTP_PORT}`)
  expect(await fleet.page('hello')).toBe('one')
  expect(read('hello/old/a "b"\n\\é.txt')).toBe('x')
  expect(JSON.parse(readFileSync(fleet.state('projects/hello/wall.json'), 'utf8')).isOn).toBe(true)

  rmSync(join(laptop.folder, 'old'), { recursive: true })
  await (await laptop.commit(appSaying('two'), 'Say two')).push()
  expect([await fleet.page('hello'), existsSync(onPi('hello/old'))]).toEqual(['two', false])
  expect(await fleet.tab.value('versions project=hello | get change')).toEqual([
    expect.stringMatching(/^Push \w{7}: Say two$/),
    expect.stringMatching(/^Push/),
  ])

  await laptop.commit(appSaying('draft'))
  expect(await laptop.push('HEAD:refs/heads/main')).toContain('hello follows the branch trunk')
  expect(await laptop.refused(':trunk')).toContain('cannot be deleted')
  expect(await fleet.page('hello')).toBe('two')

  await fleet.tab.text('rollback project=hello')
  await eventually(async () => expect(await fleet.page('hello')).toBe('one'))
  expect(await laptop.refused()).toContain('git pull --rebase pluto trunk')
})

test('code that does not start is refused, and the same old process serves on', async () => {
  const counter = 'let n = 0\nexport default () => String(++n)\n'
  const laptop = await pushed('steady', { 'index.ts': counter, 'pub/a.txt': 'old', lib: 'a file' })
  const head = await laptop.must('rev-parse', 'HEAD')
  rmSync(join(laptop.folder, 'lib'))
  await laptop.commit({ 'index.ts': 'throw new Error("no database")', 'pub/a.txt': 'new', 'lib/new.ts': '' })
  expect(await fleet.page('steady')).toBe('1')
  expect(await laptop.refused()).toMatch(/steady did not start[\s\S]*no database/)
  expect([await fleet.page('steady'), await fleet.page('steady', '/a.txt'), read('steady/lib')]).toEqual([
    '2',
    'old',
    'a file',
  ])
  expect(await laptop.must('ls-remote', laptop.url, 'main')).toContain(head)
  expect(await fleet.tab.value('versions project=steady | length')).toBe(1)
  expect(await fleet.tab.value('apps | where name == steady | get state')).toEqual(['awake'])
  await (await laptop.commit(appSaying('mended'))).push()
  expect([await fleet.page('steady'), read('steady/lib/new.ts')]).toEqual(['mended', ''])
})

test("nobody sees a push's static files before its server has started", async () => {
  const laptop = await pushed('shy', { ...appSaying('old'), 'pub/a.txt': 'old', 'pub/gone.txt': 'kept' })
  rmSync(join(laptop.folder, 'pub/gone.txt'))
  const waiting = `while (!(await Bun.file('go.log').exists())) await Bun.sleep(10)\nthrow new Error('no')`
  const pushing = (await laptop.commit({ 'index.ts': waiting, 'pub/a.txt': 'new' })).refused()
  await until(() => read('shy/pub/a.txt') === 'new')
  const file = fleet.page('shy', '/a.txt')
  // The old process answers once it has waited long enough for the new.
  expect(await fleet.page('shy')).toBe('old')
  fleet.write({ 'shy/go.log': '' })
  await pushing
  expect([await file, await fleet.page('shy', '/gone.txt')]).toEqual(['old', 'kept'])
})

test("a push to a private app's old name says that it makes a project, which is private too", async () => {
  const laptop = await pushed('journal', appSaying('dear'))
  await fleet.tab.text('private journal; mv ~/journal ~/journal-2')
  await (await laptop.commit({ 'index.ts': '(' })).refused()
  expect(await (await laptop.commit(appSaying('dear'))).push()).toContain('makes a new one. It is private')
  expect((await fleet.app('journal')).status).not.toBe(200)
  await fleet.tab.text('private journal --off; rm -r ~/journal')
  expect(await laptop.push()).not.toContain('private')
})

test('a push and a clone name the submodules and Git LFS files that they lack', async () => {
  const laptop = await Laptop.with(remoteOf(fleet, 'partial'), {
    '.gitattributes': '*.png filter=lfs\n',
    'pub/logo.png': `version https://git-lfs.github.com/spec/v1\noid sha256:${'0'.repeat(64)}\nsize 4029\n`,
    'pub/index.html': 'x'.repeat(130),
  })
  await laptop.must('update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},theme`)
  await laptop.must('commit', '-q', '-m', 'Add a theme')
  const told = /Submodules are left out: theme\.[\s\S]*without their content: pub\/logo.png\. /
  expect(await laptop.push()).toMatch(told)
  expect((await evaluate(`clone '${laptop.folder}' partial`)).notices.join()).toMatch(told)
  const batch = await fetch(`${fleet.url}/git/partial.git/info/lfs/objects/batch`, { method: 'POST' })
  expect((await batch.json()).message).toContain('does not store Git LFS')
})

test('a push that sends too much, has too large a file or prints too much says so', async () => {
  const print = `seq ${2 * 5000}; mkdir dist; echo hi > dist/index.html`
  const laptop = await pushed('heavy', { 'package.json': JSON.stringify({ scripts: { build: print } }) })
  expect(laptop.said).toMatch(/ 4900\n[\s\S]*and more, which is not shown[\s\S]*is live/)
  expect(laptop.said).not.toContain(' 5001\n')

  async function commitZeros(sizes) {
    for (const size of sizes) {
      writeFileSync(join(laptop.folder, `${size}.bin`), '')
      truncateSync(join(laptop.folder, `${size}.bin`), size)
    }
    await laptop.commit()
  }
  // Git then puts the files into packs as they are, and sends them so.
  await laptop.must('config', 'core.bigFileThreshold', '1m')
  await laptop.must('config', 'core.compression', '0')
  await commitZeros([GIT_LIMITS.fileBytes + 1])
  expect(await laptop.refused()).toMatch(/100000001.bin is .*, and a file in git can be 100 MB/)
  await commitZeros([2, 3, 4, 5].map((more) => GIT_LIMITS.fileBytes + more))
  expect(await laptop.refused()).toContain('pack exceeds maximum allowed size')
  expect(await fleet.tab.error(`clone '${laptop.folder}' heavier`)).toContain('over 500 MB')
  expect([await fleet.page('heavy'), existsSync(onPi('heavier'))]).toEqual(['hi\n', false])
  rmSync(laptop.folder, { recursive: true })
}, 240_000)

test('a first push that fails makes nothing, and one with a bad name says what would do', async () => {
  const laptop = await Laptop.with(remoteOf(fleet, 'never'), { 'index.ts': 'export default (' })
  expect(await laptop.refused()).toContain('never was not made')
  expect([existsSync(onPi('never')), existsSync(fleet.state('projects/never'))]).toEqual([false, false])
  expect((await laptop.git(['ls-remote', laptop.url])).said).toContain('There is no project named never')
  laptop.url = remoteOf(fleet, 'My_App')
  expect(await laptop.refused()).toContain('Try my-app.')
})

test('a shallow clone makes a project, and a later one replaces it', async () => {
  const source = await (await Laptop.with('', appSaying('zero'))).commit(appSaying('one'))
  async function fromCi(...flags) {
    const job = new Laptop(remoteOf(fleet, 'shallow'))
    await job.must('clone', '-q', '--depth=1', `file://${source.folder}`, '.')
    await job.push(...flags, 'HEAD')
    return fleet.page('shallow')
  }
  expect(await fromCi()).toBe('one')
  await (await source.commit()).commit(appSaying('two'))
  expect(await fromCi('--force')).toBe('two')
  expect(await (await Laptop.cloning(remoteOf(fleet, 'shallow'))).files()).toEqual(['index.ts'])
})

test('a push that changes no file does not call a broken app live', async () => {
  const laptop = await pushed('hollow', appSaying('one'))
  fleet.write({ 'hollow/index.ts': 'throw new Error("no database")' })
  await laptop.pull()
  expect(await (await laptop.commit()).refused()).toContain('no database')
})

test("a walled project's .env does not steer the programs that are run in it", async () => {
  await pushed('steer', {
    ...appSaying('one'),
    '.env': 'MOTTO=hi\nLD_PRELOAD=./a.so\nGIT_SSH=./a\nSSH_ASKPASS=./a',
  })
  const seen = await fleet.tab.value('project steer; run env | lines')
  expect(seen.filter((line) => /^MOTTO=|=\.\/a/.test(line))).toEqual(['MOTTO=hi'])
})

const site = (script, version = '1.0.0') => ({
  'package.json': JSON.stringify({
    scripts: { build: 'bun build.ts' },
    dependencies: { motto: `file:./motto-${version}` },
  }),
  [`motto-${version}/package.json`]: JSON.stringify({ name: 'motto', version }),
  [`motto-${version}/index.js`]: `export default 'motto ${version}'`,
  'build.ts': `import motto from 'motto'\nconsole.log('Bundling')\nawait Bun.write('stamp.ts', '// ' + Math.random())\n${script}`,
})
const WRITE = `await Bun.write('dist/index.html', motto)`

test('a push installs and builds, and a failed build leaves the packages and the site as they were', async () => {
  const laptop = await pushed('zine', { ...site(WRITE), 'stamp.ts': '' })
  expect(laptop.said).toMatch(/Installing packages[\s\S]*Building[\s\S]*Bundling[\s\S]*is live/)
  expect(await fleet.page('zine')).toContain('motto 1.0.0')

  await laptop.commit(site(`${WRITE}; throw new Error('out of ink')`, '2.0.0'))
  expect(await laptop.refused()).toMatch(/out of ink[\s\S]*The build of zine failed/)
  expect(await fleet.page('zine')).toContain('motto 1.0.0')
  expect(read('zine/node_modules/motto/index.js')).toContain('1.0.0')

  // What the build and the install wrote is no edit.
  await (await laptop.commit(site(WRITE, '2.0.0'))).push()
  expect(await fleet.page('zine')).toContain('motto 2.0.0')
  expect(await (await laptop.commit({ 'README.md': 'Hi' })).push()).not.toContain('Installing')
  expect(await (await Laptop.cloning(laptop.url)).must('rev-parse', 'HEAD')).toBe(
    await laptop.must('rev-parse', 'HEAD'),
  )
  expect(readdirSync(fleet.dir).filter((name) => name.includes('.'))).toEqual([])
})

test('an edit on the Pi refuses a push, forced or not, until it has been pulled', async () => {
  const laptop = await pushed('notes', { ...appSaying('one'), 'gone.txt': 'x' })
  fleet.write({ 'notes/index.ts': appSaying('from the Pi')['index.ts'], 'notes/lib/new.ts': '// new' })
  rmSync(onPi('notes/gone.txt'))
  await laptop.commit({ 'pub/a.txt': 'a' })
  expect(await laptop.refused()).toMatch(
    /made on the Pi.*gone.txt, index.ts, lib\/new.ts[\s\S]*git pull --rebase/,
  )
  expect(await laptop.refused('--force', 'main')).toContain('git pull --rebase')
  await laptop.pull()
  await laptop.push()
  expect([await fleet.page('notes'), await laptop.files()]).toEqual([
    'from the Pi',
    ['index.ts', 'lib/new.ts', 'pub/a.txt'],
  ])

  // What an app stores beside its code holds up only a push that would replace it.
  fleet.write({ 'notes/visits.json': '[1]', 'notes/.env': 'KEY=1', 'notes/data/a.json': '1' })
  await (await laptop.commit({ '.env.example': 'KEY=', 'data/seed.json': '[]' })).push()
  expect(
    ['visits.json', '.env.example', 'data/a.json', 'data/seed.json'].map((path) => read(`notes/${path}`)),
  ).toEqual(['[1]', 'KEY=', '1', '[]'])
  expect(await (await laptop.commit({ '.env': 'KEY=2' })).refused()).toContain('would overwrite .env')
  await laptop.must('reset', '--hard', 'HEAD~')
  expect(await (await laptop.commit({ 'visits.json/x': '' })).refused()).toContain('visits.json')
  expect([read('notes/.env'), read('notes/visits.json')]).toEqual(['KEY=1', '[1]'])
})

test('a project made in the terminal is cloned without its secrets and data, whatever its folder tells git', async () => {
  await fleet.tab.text('mkproject diary api; echo hush | secret set KEY')
  fleet.write({
    'diary/.env': 'A=1',
    'diary/data/a.json': '1',
    'diary/app.db': '',
    ...Object.fromEntries(
      ['.env~', '.envrc', '.dev.vars', '.npmrc', '.git-credentials', '.ssh/config', 'lib/tls.key'].map(
        (name) => [`diary/${name}`, 'hush'],
      ),
    ),
    'diary/node_modules/a/index.js': '',
    'diary/.gitignore': 'cache/\n*.bak\n',
    'diary/cache/a.ts': '',
    'diary/lib/.gitignore': '!kept.bak\n',
    'diary/lib/kept.bak': '',
    'diary/lib/other.bak': '',
    'diary/.gitattributes': '* text eol=lf\n',
    'diary/dos.txt': 'a\r\n',
    'diary/.git/config': 'not a setting',
  })
  const laptop = await Laptop.cloning(remoteOf(fleet, 'diary'))
  expect(await laptop.files()).toEqual([
    '.gitattributes',
    '.gitignore',
    'dos.txt',
    'index.ts',
    'lib/.gitignore',
    'lib/kept.bak',
  ])
  expect(await laptop.must('cat-file', '-s', 'HEAD:dos.txt')).toBe('3')
  await (await laptop.commit({ 'index.ts': 'export default () => process.env.KEY + process.env.A' })).push()
  expect(await fleet.page('diary')).toBe('hush1')

  const stranger = await Laptop.with(laptop.url, appSaying('other'))
  await fleet.tab.text('mkproject memo api')
  stranger.url = remoteOf(fleet, 'memo')
  expect(await stranger.refused()).toContain('--allow-unrelated-histories')
})

test('links and paths stay inside the project, and sizes are limited', async () => {
  const laptop = await pushed('fence', { ...appSaying('one'), 'docs/a.txt': 'a', 'pub/b.txt': 'b' })
  const link = async (target) => {
    await laptop.must('reset', '--hard', 'main@{0}')
    symlinkSync(target, join(laptop.folder, 'pub/link'))
    return laptop.commit()
  }
  for (const target of [scratch(), '../../root', '../docs/../..']) {
    expect(await (await link(target)).refused()).toContain('may be outside the project')
    await laptop.must('reset', '--hard', 'HEAD~')
  }
  await (await link('../docs/a.txt')).push()
  expect(read('fence/pub/link')).toBe('a')

  // A folder takes the place of a link, and nothing is written through it.
  symlinkSync('docs', join(laptop.folder, 'alias'))
  await (await laptop.commit({ 'uploads/.gitkeep': '' })).push()
  rmSync(join(laptop.folder, 'alias'))
  await (await laptop.commit({ 'alias/a.txt': 'other' })).push()
  expect([read('fence/docs/a.txt'), read('fence/alias/a.txt')]).toEqual(['a', 'other'])
  fleet.write({ 'fence/uploads/photo.jpg': 'x' })
  await laptop.pull()
  expect(await laptop.files()).not.toContain('uploads/photo.jpg')

  const object = async (args, input) => (await laptop.git(args, { input })).output
  const blob = await object(['hash-object', '-w', '--stdin'], 'x')
  const treeOf = (...entries) => object(['mktree'], entries.map((entry) => `${entry}\n`).join(''))
  const pushTree = async (tree) =>
    laptop.refused(`${await laptop.must('commit-tree', '-p', 'HEAD', '-m', 'Odd', tree)}:main`)
  const inner = await treeOf(`100644 blob ${blob}\tx`)
  for (const name of ['..', '.git', '.GIT'])
    expect(await pushTree(await treeOf(`040000 tree ${inner}\t${name}`))).toContain('is not allowed')
  const many = (kind) => treeOf(...Array.from({ length: 150 }, (_, i) => `${kind}\t${i}`))
  expect(await pushTree(await many(`040000 tree ${await many(`100644 blob ${blob}`)}`))).toContain(
    'more than 20,000 files',
  )
  const large = await object(['hash-object', '-w', '--stdin'], 'x'.repeat(7e6))
  expect(await pushTree(await many(`100644 blob ${large}`))).toContain('more than 1')
  expect([await fleet.page('fence'), existsSync(onPi('x'))]).toEqual(['one', false])
})

test('a kill while the new code starts leaves the old project, and the push can be made again', async () => {
  const laptop = await pushed('cut', { ...appSaying('old'), 'gone.txt': 'x' })
  rmSync(join(laptop.folder, 'gone.txt'))
  const waiting = `while (!(await Bun.file('go.log').exists())) await Bun.sleep(10)\nexport default () => 'new'`
  await laptop.commit({ 'index.ts': waiting, 'lib/a.ts': '' })
  const pushing = laptop.refused()
  await until(() => read('cut/index.ts') === waiting)
  await fleet.kill('shrimp')
  await pushing
  await eventually(() =>
    expect(
      readdirSync(onPi('cut'))
        .filter((name) => name !== 'bin')
        .sort(),
    ).toEqual(['gone.txt', 'index.ts']),
  )
  expect([read('cut/index.ts'), statSync(onPi('cut/index.ts')).nlink]).toEqual([
    appSaying('old')['index.ts'],
    1,
  ])
  expect(await fleet.page('cut')).toBe('old')
  fleet.write({ 'cut/go.log': '' })
  await laptop.push()
  expect(await fleet.page('cut')).toBe('new')
})

test('clone makes a project from a repository, builds it, and takes pushes from the same history', async () => {
  const laptop = await Laptop.with(remoteOf(fleet, 'copy'), site(WRITE), 'master')
  expect(await fleet.tab.text(`clone '${laptop.folder}' copy`)).toContain(
    'Made copy. It is live at http://copy.localhost',
  )
  expect(await fleet.page('copy')).toContain('motto 1.0.0')
  expect(await laptop.must('-C', onPi('copy'), 'diff', '--stat', 'origin/master')).toBe('')
  expect(await fleet.tab.error(`clone '${laptop.folder}' copy`)).toContain('exists already')
  expect(await fleet.tab.error(`clone '${remoteOf(fleet, 'absent')}'`)).toMatch(
    /Could not clone http:\/\/localhost/,
  )
  expect(existsSync(onPi('absent'))).toBe(false)

  await fleet.tab.text(`clone '${laptop.url}' again`)
  expect(read('again/.git/config')).not.toContain('horse')
  const stored = () =>
    [...new Bun.Glob('{redis,shrimp}/**').scanSync({ cwd: fleet.state(), absolute: true })]
      .map((file) => readFileSync(file, 'latin1'))
      .join()
  await until(() => stored().includes('Made again'))
  expect(stored().includes('horse')).toBe(false)
  await laptop.pull('master')
  await (await laptop.commit({ 'build.ts': `await Bun.write('dist/index.html', 'pushed')` })).push()
  expect(await fleet.page('copy')).toContain('pushed')
})

test('the lines that remote prints work over HTTPS', async () => {
  const text = await fleet.tab.text('remote secure')
  expect(text).toContain(`git remote add pluto ${fleet.url}/git/secure.git`)
  expect(text).toContain(`http.https://nose-pluto.local:${fleet.env.NOSE_HTTPS_PORT}/.sslCAInfo`)
  const origin = `https://localhost:${fleet.env.NOSE_HTTPS_PORT}`
  const laptop = await Laptop.with(remoteOf({ ...fleet, url: origin }, 'secure'), {
    'pub/a.bin': randomBytes(3e6),
  })
  expect(await laptop.refused()).toMatch(/certificate/)
  const ca = join(scratch({ ca: await (await fetch(`${fleet.url}/ca.crt`)).text() }), 'ca')
  await laptop.must('config', `http.${origin}/.sslCAInfo`, ca)
  expect(await laptop.push()).toContain('is live at https://secure.localhost')
  expect((await fleet.request('nose-pluto.local', '/git/secure.git/info/refs')).status).toBe(403)
})

// Last, since it uses up the logins.
test('tokens stand in for the password, and wrong ones count against the login limit', async () => {
  const [full, limited] = [
    await fleet.tab.value('token new laptop'),
    await fleet.tab.value('token new ci project=robot'),
  ]
  expect(await fleet.tab.value('token list | select name project')).toEqual([
    { name: 'laptop', project: null },
    { name: 'ci', project: 'robot' },
  ])
  expect(await fleet.tab.error('token new ci')).toContain('already')
  const status = async (token) =>
    (await fetch(`${fleet.url}/api/token`, { headers: { authorization: `Bearer ${token}` } })).status
  expect([await status(full), await status(limited)]).toEqual([200, 401])

  const laptop = await Laptop.with(remoteOf(fleet, 'robot', limited), { 'pub/index.html': 'beep' })
  await laptop.push()
  await laptop.pull()
  laptop.url = remoteOf(fleet, 'other', limited)
  expect(await laptop.refused()).toContain('only for robot')
  laptop.url = remoteOf(fleet, 'other', full)
  await laptop.push()

  await fleet.tab.text('token rm laptop')
  expect(await status(full)).toBe(401)
  // Guesses are counted by address, and localhost has two.
  fleet.url = fleet.url.replace('localhost', '127.0.0.1')
  laptop.url = remoteOf(fleet, 'other', full)
  for (let i = 0; i < 10; i++) expect(await laptop.refused()).toContain('Authentication failed')
  expect(await laptop.refused()).toContain('Too many attempts')
  expect(await fleet.logIn()).toBeUndefined()
})
