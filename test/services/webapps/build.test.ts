import { expect, test } from 'bun:test'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { commandNames } from '../../../shared/commands/catalog'
import { config } from '../../../shared/config/config'
import { buildProject } from '../../../shared/projects/building/build'
import { changedSources } from '../../../shared/projects/building/sources'
import { useFleet } from '../../support/fleet'
import { writeFiles } from '../../support/scratch'
import { evaluate, valueFrom } from '../../support/shrimp'
import { eventually, isAlive, until } from '../../support/wait'

const fleet = useFleet()

// As real tools do, it empties its output first and writes it in steps. `hold` stops it halfway.
const SCRIPT = `import { existsSync, rmSync } from 'node:fs'
const text = await Bun.file('src/text.txt').text()
const out = process.argv[2]
rmSync(out, { recursive: true, force: true })
await Bun.write(out + '/index.html', 'half')
console.log('halfway', process.pid)
while (existsSync('../hold')) await Bun.sleep(10)
if (text === 'bad') throw new Error('It is bad')
await Bun.write(out + '/assets/app-X1' + text.padEnd(6, 'x') + '.js', text)
await Bun.write(out + '/where.txt', process.cwd())
await Bun.write('src/made.txt', String(Math.random()))
await Bun.write(out + '/index.html', text === 'leak' ? process.env.TOKEN : text)`

function project(name, out = 'dist', scripts = {}) {
  fleet.write({
    [`${name}/package.json`]: JSON.stringify({ scripts: { build: `bun make.ts ${out}`, ...scripts } }),
    [`${name}/make.ts`]: SCRIPT,
    [`${name}/index.html`]: 'source',
    [`${name}/src/text.txt`]: 'one',
  })
}
const hold = () => fleet.write({ hold: '' })
const release = () => rmSync(`${fleet.dir}/hold`)
const statusOf = async (...args) => (await fleet.app(...args)).status
const read = (path) => readFileSync(`${fleet.dir}/${path}`, 'utf8')

async function startHeld(line) {
  hold()
  const { id, result } = fleet.tab.start(line)
  const pid = await until(() => /halfway (\d+)/.exec(fleet.tab.streamed(id).join())?.[1])
  return { id, result, pid }
}

test('a project says that it needs a build, and then serves the output, with client routes', async () => {
  project('blog')
  expect(await fleet.page('blog')).toContain('not been built yet')
  expect(await fleet.tab.text('project blog; build')).toMatch(/^Built blog in .* dist\//)
  await eventually(async () => expect(await fleet.page('blog')).toBe('one'))
  expect(await fleet.page('blog', '/users/j.doe')).toBe('one')
  expect(await fleet.page('blog', '/where.txt')).toBe(`${fleet.dir}/blog`)
  expect([await statusOf('blog', '/assets/gone.js'), await statusOf('blog', '/make.ts')]).toEqual([404, 404])
  expect(existsSync(`${fleet.dir}/blog.nose-build`)).toBe(false)
})

test('a save goes live, a failed build leaves the last good one, and visitors see only whole ones', async () => {
  const seen = new Set()
  let isDone = false
  const visiting = (async () => {
    while (!isDone) seen.add(await fleet.page('blog'))
  })()
  fleet.write({ 'blog/src/text.txt': 'bad' })
  const notice = await fleet.tab.next('notice', ({ data }) => data.includes('The build of blog failed'))
  expect(notice.data).toContain('It is bad')
  fleet.write({ 'blog/src/text.txt': 'two' })
  await until(() => seen.has('two'))
  isDone = true
  await visiting
  expect([...seen]).toEqual(['one', 'two'])
  // For a page that is still open, until the build after this one.
  expect(await fleet.page('blog', '/assets/app-X1onexxx.js')).toBe('one')
  await fleet.tab.text('build')
  expect(await statusOf('blog', '/assets/app-X1onexxx.js')).toBe(404)
})

test('Ctrl-C ends the script and changes nothing', async () => {
  const { id, result, pid } = await startHeld('build blog')
  expect(await fleet.page('blog')).toBe('two')
  fleet.tab.send({ type: 'cancel', id })
  expect((await result).status).toBe('error')
  await until(() => !isAlive(pid) && !existsSync(`${fleet.dir}/blog.nose-build`))
  release()
  expect(await fleet.page('blog')).toBe('two')
})

test('a build that is killed with its service changes nothing, and does not block the next', async () => {
  const { pid } = await startHeld('build blog')
  await fleet.kill('shrimp')
  await until(() => !isAlive(pid))
  release()
  expect(await fleet.page('blog')).toBe('two')
  expect(await fleet.tab.text('build blog')).toStartWith('Built')
})

test('a save during the first build is kept, and built in its turn', async () => {
  project('nested', 'www/app')
  const { result } = await startHeld('build nested')
  fleet.write({ 'nested/src/text.txt': 'later' })
  release()
  await result
  await eventually(async () => expect(await fleet.page('nested')).toBe('later'))
})

test('output that holds a secret is refused', async () => {
  project('leaky')
  fleet.write({ 'leaky/src/text.txt': 'leak' })
  await fleet.tab.text(`project leaky; 't0ps3cr3t' | secret set TOKEN`)
  expect(await fleet.tab.error('build')).toContain('the secret TOKEN into dist/index.html')
  expect(existsSync(`${fleet.dir}/leaky/dist`)).toBe(false)
})

test("a server's output is replaced whole, and is never served as files", async () => {
  project('ssr', 'build', { start: 'node build' })
  await fleet.tab.text('build ssr')
  const { result } = await startHeld('build ssr')
  expect(read('ssr/build/index.html')).toBe('one')
  release()
  await result
  expect(await statusOf('ssr', '/where.txt')).not.toBe(200)
})

test('what a server writes beside its code is no source', async () => {
  const { dir } = config()
  writeFiles(dir, { 'shop/package.json': '{ "scripts": { "build": "echo", "start": "node server.js" } }' })
  writeFiles(dir, { 'shop/server.js': '' })
  await buildProject('shop', { signal: new AbortController().signal })
  writeFiles(dir, { 'shop/orders.json': '[]', 'shop/app.db': '', 'shop/bin/hi.ts': '' })
  expect(await changedSources('shop')).toBeUndefined()
  writeFiles(dir, { 'shop/src/prices.json': '[]' })
  expect(await changedSources('shop')).toBeString()
})

test('a project with no build script is told so', async () =>
  expect(await fleet.tab.error('build root')).toContain('root has no build script'))

test.each([
  ['mode = build; mode', 'build'],
  ['if true: build else: test end', 'build'],
  ['[build]', ['build']],
  ['build | upcase', 'BUILD'],
  ['build = 3; build', 3],
  ['f = fn: build 1 end; build = fn n: n + 1 end; f', 2],
  ['[[build=true] [a=1]] | where build | length', 1],
  ['[[build=2] [build=1]] | sort build | get build', [1, 2]],
])('`%s` means what it did before there was a build command', async (code, value) =>
  expect(await valueFrom(code)).toEqual(value),
)

test.each(['build', 'build; 1', 'for p in [root]: build p end', 'x = build root'])(
  '`%s` builds',
  async (code) => expect((await evaluate(code)).error).toMatch(/no build script|no project named/),
)

test('every built-in that the first release lacked leaves its name as text', async () => {
  const released = readFileSync('test/released/samples/commands.jsonl', 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).name)
  const newer = [...commandNames('root')].filter((name) => !released.includes(name))
  expect(newer).toContain('build')
  for (const name of newer) expect(await valueFrom(`word = ${name}; word`)).toBe(name)
})

test.each([
  ['npm run build --prefix client -- word', 'cross-env A=1 react-scripts --openssl-legacy-provider start'],
  ['pnpm --filter web build word', 'echo first && npx vite'],
  ['yarn --cwd client build word', 'vite'],
])('%s builds the inner package, which is served in place of %s', async (build, start) => {
  const name = `inner-${build.split(' ')[0]}`
  fleet.write({
    // Should the script call itself, that fails at once.
    [`${name}/package.json`]: JSON.stringify({
      workspaces: ['client'],
      scripts: { build: `mkdir once && ${build}`, start },
    }),
    [`${name}/client/package.json`]: JSON.stringify({ name: 'web', scripts: { build: 'node make.js' } }),
    [`${name}/client/make.js`]: `const fs = require('node:fs')
      fs.mkdirSync('dist'); fs.writeFileSync('dist/index.html', process.argv.slice(2).join())`,
  })
  await fleet.tab.text(`build ${name}`)
  expect(await fleet.page(name)).toBe('word')
})

test('a build of an inner package that is missing does not call itself', async () => {
  const build = 'mkdir once && npm run build --prefix client'
  fleet.write({ 'hollow/package.json': JSON.stringify({ scripts: { build } }), 'hollow/client/a.txt': '' })
  expect(await fleet.tab.error('build hollow')).toContain('exit code 1')
  await until(() => JSON.stringify(fleet.tab.messages).includes('There is no client/package.json'))
})

test("a user's own build command comes first, wherever it stands", async () => {
  fleet.write({ 'mine/bin/build.ts': `export default () => 'my own'` })
  await fleet.tab.text('project mine')
  expect(await fleet.tab.value('x = build; x')).toBe('my own')
})
