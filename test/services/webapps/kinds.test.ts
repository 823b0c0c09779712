// Apps that were not written for Pluto.

import { describe, expect, test } from 'bun:test'
import { readdirSync, readFileSync, readlinkSync } from 'node:fs'
import { useFleet } from '../../support/fleet'
import { descendantsOf } from '../../support/ssh'
import { eventually, freePort, isAlive, until } from '../../support/wait'

const fleet = useFleet()
const json = JSON.stringify
const within = (name, files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${name}/${path}`, text]))
const noteOf = async (command, name) =>
  (await fleet.tab.value(`${command} | where name = '${name}' | get note`))[0]
const NODE_SERVER = (port) => `require('node:http').createServer((q, s) => s.end('hi')).listen(${port})`
const TWO_SERVERS = `require('node:http').createServer((q, s) => s.end('metrics')).listen(PORT_1, '127.0.0.1')
  setTimeout(() => ${NODE_SERVER('process.env.PORT')}, 300)`
const twoServers = () => TWO_SERVERS.replace('PORT_1', freePort())
const PERL_SERVER = `use IO::Socket::INET; $SIG{PIPE} = 'IGNORE';
my $s = IO::Socket::INET->new(LocalAddr => "127.0.0.1:$ENV{PORT}", Listen => 50, ReuseAddr => 1);
while (my $c = $s->accept) { while (<$c>) { last if /^\\r$/ } print "asked\\n"; STDOUT->flush; print $c "HTTP/1.0 200 OK\\r\\n\\r\\nhi $$" }`

test.concurrent.each(
  Object.entries({
    serve: {
      'index.ts': `Bun.serve({ hostname: '127.0.0.1', port: 18110, fetch: () => new Response('hi') })`,
    },
    late: { 'server.ts': `setTimeout(() => Bun.serve({ fetch: () => new Response('hi') }), 200)` },
    guarded: { 'main.ts': `if (import.meta.main) Bun.serve({ port: 1, fetch: () => new Response('hi') })` },
    'node-http': { 'index.js': `if (require.main === module) ${NODE_SERVER(80)}` },
    'node-export': {
      'index.ts': `import http from 'node:http'\nexport default http.createServer((q, s) => s.end('hi'))`,
    },
    'real-node': {
      'package.json': json({ scripts: { start: 'node .' }, main: 'a.js' }),
      'a.js': NODE_SERVER(80),
    },
    main: { 'package.json': json({ main: 'lib/a' }), 'lib/a.js': `export default () => 'hi'` },
    script: {
      'package.json': json({ scripts: { start: 'npm run go', go: 'WORD=h bun run --hot src/a.ts i' } }),
      'src/a.ts': `export default () => process.env.WORD + process.argv[2]`,
    },
    prestart: {
      Procfile: '\ufeffrelease: false\r\nweb: npm start\r\n',
      'package.json': json({
        scripts: { prestart: 'mkdir -p dist && cp a.txt dist/a.js', start: 'bun dist/a.js' },
      }),
      'a.txt': NODE_SERVER(80),
    },
    'cd-first': {
      'package.json': json({ scripts: { start: 'cd api && pnpm start' } }),
      'api/package.json': json({ scripts: { start: 'node a.js' } }),
      'api/a.js': NODE_SERVER(80),
    },
    'cd-in-prestart': {
      'package.json': json({ scripts: { prestart: 'cd lib && cp a.txt ../a.js', start: 'bun a.js' } }),
      'lib/a.txt': NODE_SERVER(80),
    },
    workspace: {
      'package.json': json({ workspaces: ['apps/*'], scripts: { start: 'yarn workspace web start' } }),
      'apps/web/package.json': json({ name: 'web', scripts: { start: 'node a.js' } }),
      'apps/web/a.js': NODE_SERVER(80),
    },
    'builds-first': {
      'package.json': json({ scripts: { build: 'x', start: 'vite build || true && bun a.js' } }),
      'a.js': NODE_SERVER(80),
    },
    'second-on-bun': { 'server.js': twoServers() },
    'second-on-node': { Procfile: 'web: node a.js', 'a.js': twoServers() },
    'second-in-line': { Procfile: 'web: bun --smol a.js', 'a.js': twoServers() },
    'blank-port': { '.env': 'PORT=', 'index.ts': `export default () => 'hi'` },
    bytes: { 'index.ts': `export default () => Buffer.from('hi')` },
    generator: { 'index.ts': `export default async function* () { yield 'h'; yield 'i' }` },
    flags: {
      Procfile: 'web: bun --smol a.js --port $PORT',
      'package.json': json({ name: 'h', version: 'i' }),
      'a.js': `Bun.serve({ fetch: () => new Response(process.env.npm_package_name + process.env.npm_package_version) })`,
    },
    aliases: {
      'tsconfig.json': `// Ours.\n${json({ compilerOptions: { jsx: 'react-jsx', paths: { '@/*': ['./src/*'] } } })}`,
      'package.json': json({ imports: { '#i': './src/i.ts' } }),
      'src/config.ts': `export default 'h'`,
      'src/i.ts': `export default 'i'`,
      'index.tsx': `import h from '@/config'\nimport i from '#i'\nimport { getState } from '@/state'\nexport default () => getState('x') ?? <>{h + i}</>`,
    },
    'own-jsx': {
      'tsconfig.json': json({ extends: './base.json' }),
      'base.json': json({ compilerOptions: { jsx: 'react-jsx', jsxImportSource: 'tiny' } }),
      'node_modules/tiny/jsx-runtime.js': 'export const jsx = (tag) => tag',
      'node_modules/tiny/jsx-dev-runtime.js': 'export const jsxDEV = (tag) => tag',
      'index.tsx': 'export default () => <hi />',
    },
    'npm-prefix': {
      'index.ts': `import { Hono } from 'npm:hono'\nexport default new Hono().get('/', (c) => c.text('hi'))`,
    },
    itself: {
      'index.ts': `export default (r) => r.url.endsWith('/in') ? 'hi' : fetch('http://localhost:' + process.env.PORT + '/in')`,
    },
  }),
)('%s runs', async (name, files) => {
  fleet.write(within(name, files))
  expect(await fleet.page(name)).toBe('hi')
})

test.if(process.platform === 'linux')('a Bun app that asks for a port opens none', async () => {
  fleet.write({
    'portless/server.js': `require('node:http').createServer((q, s) => s.end(String(process.pid))).listen(18111)`,
  })
  const pid = await fleet.page('portless')
  const open = readdirSync(`/proc/${pid}/fd`).map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`))
  const tcp = ['tcp', 'tcp6'].flatMap((file) => readFileSync(`/proc/net/${file}`, 'utf8').trim().split('\n'))
  expect(tcp.filter((row) => open.includes(`socket:[${row.trim().split(/\s+/)[9]}]`))).toEqual([])
})

test('a program in another language logs, reloads and is stopped', async () => {
  fleet.write({ 'camel/Procfile': 'web: perl app.pl', 'camel/app.pl': PERL_SERVER })
  const [word, pid] = (await fleet.page('camel')).split(' ')
  expect(word).toBe('hi')
  await until(async () => (await fleet.tab.text('logs camel')).includes('asked'))
  fleet.write({ 'camel/app.pl': PERL_SERVER.replace('hi $', 'ho $') })
  await eventually(async () => expect(await fleet.page('camel')).toStartWith('ho'))
  await until(() => !isAlive(pid))
})

test('a file that a program writes restarts nothing, until the owner saves in the editor', async () => {
  fleet.write({
    'store/Procfile': 'web: sh -c "exec node a.js" db.json > out',
    'store/db.json': 'one',
    'store/a.js': `const fs = require('node:fs'), text = fs.readFileSync('db.json')
      require('node:http').createServer((q, s) => {
        if (q.method === 'POST') fs.writeFileSync('db.json', 'two')
        console.log('asked')
        s.end(text)
      }).listen(80)`,
  })
  await fleet.page('store', '/', { method: 'POST' })
  for (let i = 0; i < 5; i++)
    await noteOf('apps', 'store').then(async () => expect(await fleet.page('store')).toBe('one'))
  fleet.write({ 'store/db.json': 'three' })
  await fetch(`${fleet.url}/api/files/editor-outcome?project=store`, {
    method: 'POST',
    headers: { authorization: `Bearer ${fleet.token}` },
  })
  expect(await fleet.page('store')).toBe('three')
  expect(await fleet.tab.text('logs store')).toContain('db.json has changed')
})

test('what JSON would show as {} is sent whole, or is an error', async () => {
  fleet.write({
    'odd/index.ts': `export default (r) => [new Map([['a', 1]]), new Set([1]), new Error('x'), () => 1][r.url.at(-1)]`,
  })
  expect([await fleet.page('odd', '/0'), await fleet.page('odd', '/1')]).toEqual(['{"a":1}', '[1]'])
  for (const path of ['/2', '/3']) expect((await fleet.app('odd', path)).status).toBe(500)
})

test('the lines of a Procfile that are not run are named', async () => {
  fleet.write({ 'crew/Procfile': 'release: a\n# clock: b\nweb: c\nworker: d' })
  expect(await noteOf('apps', 'crew')).toContain('not run: release, worker.')
})

test('a default export’s routes, error and maxRequestBodySize are honoured', async () => {
  fleet.write({
    'options/index.ts': `export default {
      maxRequestBodySize: 1000,
      routes: { '/item/:id': { GET: (r) => new Response(r.params.id + ' ' + r.url) } },
      async fetch(r) { if (r.method === 'POST') return new Response(await r.text()); throw new Error('x') },
      error: () => new Response('mine', { status: 503 }),
    }`,
  })
  expect(await (await fleet.secure('options.localhost', '/item/7')).text()).toStartWith(
    '7 https://options.localhost',
  )
  expect(await fleet.page('options')).toBe('mine')
  for (const size of [5000, 20_000_000])
    expect((await fleet.app('options', '/', { method: 'POST', body: 'x'.repeat(size) })).status).toBe(413)
})

test.each([
  ['returned', '() => page'],
  ['routed', `{ routes: { '/': page } }`],
  ['exported', 'page'],
])('an HTML import that is %s is bundled', async (name, exported) => {
  fleet.write(
    within(name, {
      'index.ts': `import page from './page.html'\nexport default ${exported}`,
      'page.html': '<script type=module src=./main.ts></script>',
      'main.ts': `const word: string = 'ran'; alert(word)`,
    }),
  )
  const script = /src="\.?([^"]+)"/.exec(await fleet.page(name))[1]
  expect(await fleet.page(name, script)).toContain('"ran"')
})

test('hono/bun works with no install, and c.env has the variables', async () => {
  fleet.write({
    'helpers/.env': 'WORD=a$b',
    'helpers/files/a.txt': 'file',
    'helpers/index.ts': `import { Hono } from 'hono'
      import { getConnInfo, serveStatic, upgradeWebSocket, websocket } from 'hono/bun'
      export { websocket }
      export default new Hono()
        .get('/', (c) => c.json([c.env.WORD, c.env.NODE_ENV, c.env.PORT > 0, getConnInfo(c).remote.address]))
        .get('/ws', upgradeWebSocket(() => ({ onMessage: (e, ws) => ws.send(e.data) })))
        .get('/files/*', serveStatic({ root: './' }))`,
  })
  expect(await (await fleet.app('helpers')).json()).toEqual(['a$b', 'production', true, '127.0.0.1'])
  expect(await fleet.page('helpers', '/files/a.txt')).toBe('file')
  const socket = new WebSocket(`${fleet.url.replace('http', 'ws')}/ws`, {
    headers: { host: 'helpers.localhost' },
  })
  socket.onopen = () => socket.send('echo')
  expect((await new Promise((heard) => (socket.onmessage = heard))).data).toBe('echo')
  fleet.write({ 'helpers/.env': 'WORD=b' })
  expect((await new Promise((closed) => (socket.onclose = closed))).code).toBe(1012)
})

test('a node:http server sees the visitor’s address and scheme on its socket', async () => {
  fleet.write({
    'peer/server.js': `require('node:http').createServer(({ socket }, s) => s.end(socket.remoteAddress + ' ' + socket.encrypted)).listen(3000)`,
  })
  expect([await (await fleet.secure('peer.localhost')).text(), await fleet.page('peer')]).toEqual([
    '127.0.0.1 true',
    '127.0.0.1 false',
  ])
})

test.if(process.platform === 'linux')(
  'an app in the spare process hands its environment to children and workers',
  async () => {
    fleet.write({
      'heir/worker.ts': 'postMessage(process.env.NOSE_PROJECT)',
      'heir/node-worker.ts': `require('node:worker_threads').parentPort.postMessage(process.env.NOSE_PROJECT)`,
      'heir/index.ts': `import { Worker as NodeWorker } from 'node:worker_threads'
      export default async () => [
        process.pid,
        String(Bun.spawnSync(['printenv', 'NOSE_PROJECT']).stdout).trim(),
        await new Promise((said) => (new Worker('./worker.ts').onmessage = ({ data }) => said(data))),
        await new Promise((said) => new NodeWorker('./node-worker.ts').on('message', said)),
      ]`,
    })
    const webapps = await fleet.pidOf('webapps')
    const spare = await until(() =>
      descendantsOf(webapps).find(({ pid }) => readlinkSync(`/proc/${pid}/cwd`) === '/'),
    )
    expect(await (await fleet.app('heir')).json()).toEqual([spare.pid, 'heir', 'heir', 'heir'])
  },
)

describe('a folder that cannot run says what to do', () => {
  test.each([
    ['snake', { 'app.py': '' }, 'web: python3 app.py'],
    ['public', { 'public/index.html': '' }, 'mv public pub'],
    ['bare', { 'package.json': '{}' }, 'Looked for index.ts'],
    ['torn', { 'package.json': '{' }, 'package.json cannot be read'],
    ['lost', { 'package.json': json({ scripts: { start: 'node gone.js' } }) }, 'there is no gone.js'],
    [
      'unbuilt',
      {
        'package.json': json({
          scripts: { start: 'vite', build: 'vite build' },
          dependencies: { vite: '8' },
        }),
      },
      'project unbuilt; install; build',
    ],
  ])('%s', async (name, files, advice) => {
    fleet.write(within(name, files))
    const page = await fleet.page(name)
    for (const text of [page, await noteOf('apps', name), await noteOf('projects', name)])
      expect(text).toContain(advice)
    expect(page).not.toContain('mkproject')
  })

  test.concurrent.each([
    [`import 'left-pad/x'`, 'install left-pad'],
    [`import '@/nope'`, 'That is no package'],
    [`import '~/nope'`, 'That is no package'],
    [`import '#nope'`, '"imports"'],
    [`import 'hono/deno'`, 'has no hono/deno'],
    [`import 'npm:hono@4'`, "install 'hono@4'"],
    [`import 'jsr:@std/path'`, 'from npm'],
    ['console.log(1)', 'neither default-exports an app nor listens'],
  ])('%s', async (code, advice) => {
    const name = `x${Bun.hash(code).toString(36)}`
    fleet.write({ [`${name}/index.ts`]: code })
    expect((await fleet.app(name)).status).toBe(503)
    expect((await fleet.tab.next('notice', ({ data }) => data.startsWith(name))).data).toContain(advice)
  })
})

test('a program that is not there is named in the list of apps', async () => {
  fleet.write({ 'unicorn/Procfile': 'web: no-such-server app:app' })
  expect((await fleet.app('unicorn')).status).toBe(503)
  expect(await noteOf('apps', 'unicorn')).toMatch(/127.*no-such-server.*not found/)
})
