// Programs written for the first release keep working. Their sources are in samples/projects.

import { beforeAll, describe, expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { scratch } from '../support/scratch'
import { useBrowser } from '../support/use-browser'
import { freePort, until } from '../support/wait'
import { API_KEY, copyProjects, sample } from './samples'

const { fleet, open } = useBrowser()
const sidePort = freePort()
const GREETING = 'hello $USER'
const kit = (...parts) => join(fleet.dir, 'kit', ...parts)

beforeAll(async () => {
  fleet.write({ 'kit/.env': `GREETING='${GREETING}'\nexport SIDE_PORT=${sidePort}\n` })
  await fleet.tab.text('project kit')
  await fleet.tab.answering('secret set TOKEN', API_KEY)
  copyProjects(fleet.dir, 'plain', 'object', 'kit')
})

describe('a command', () => {
  test('has every @/ export, its secrets and .env', async () => {
    expect(await fleet.tab.value('imports')).toEqual({
      config: ['root', fleet.dir, join(fleet.dir, 'root/bin'), true],
      project: ['kit', kit('bin'), join(fleet.dir, 'root/bin')],
      commands: [
        {
          name: 'params',
          type: 'server',
          help: 'Take one parameter of each plain type.',
          usage: 'params <text> [more]',
        },
        kit('bin/params.ts'),
        true,
      ],
      session: [fleet.tab.session, 'string', 'kit', kit('lib'), ['light', 'blue']],
      state: [{ the: 'command' }, true],
      cancelled: false,
      env: [GREETING, API_KEY],
      child: `${API_KEY}\n`,
      hono: 'READY.',
    })
    expect([await fleet.tab.next('kit:object'), await fleet.tab.next('kit:text')]).toMatchObject([
      { data: 1 },
      { data: 2 },
    ])
    await fleet.tab.next('session:update', ({ data }) => data.colour?.[1] === 'blue')
  })

  test.each([
    ['params 007', { text: '007', count: 1, ignoreCase: false, side: 'left' }],
    ['params a -n 2 --ignore-case right', { count: 2, ignoreCase: true, side: 'right' }],
    [
      'params a pattern=//b+// row=[c=1] value=[1 nil] printed=5',
      { pattern: 'b+', row: { c: 1 }, value: [1, null], printed: '5' },
    ],
    ['x = 1; params a project=root command=ls name=x', { project: 'root', command: 'ls', name: 'x' }],
    ["paths 1.0 pub/*.md '*.md'", ['1.0', 'pub/about.md', '*.md']],
    ['twice (fn n: n * 3 end) 1 2', [9, 18]],
    ['[[n=1] [n=5]] | keep n > 2', [{ n: 5 }]],
    ['range 1 1000000000 | doubled | head 2', [2, 4]],
    ['[1 2] | backwards', [2, 1]],
    ['echo four | letters', 4],
    ['streams', [[1, 2], [20, 40, 60, 80], [1, 2], ['a']]],
    [
      '[(result number) (result nothing) (result list) (result table)]',
      [1.5, null, [1, 'two', null], [{ name: 'Ada', age: 36 }]],
    ],
    [
      '[(result data) (result stream) (result iterable)]',
      [{ html: '<b>', error: 'none' }, [1, 2], ['one', 'two']],
    ],
  ])('%s', async (line, value) => expect({ value: await fleet.tab.value(line) }).toMatchObject({ value }))

  test.each([
    ['string', 'ok', '<b>plain</b>'],
    ['text', 'ok', { text: 'words', script: 'void 1' }],
    ['html', 'ok', { html: '<b>bold</b>', script: 'void 2' }],
    ['script', 'ok', { script: 'void 3' }],
    ['jsx', 'ok', { html: '<p class="a">&lt;escaped&gt;</p>' }],
    [
      'table',
      'ok',
      { table: { columns: [{ name: 'name' }, { name: 'age', numeric: true }], rows: [['Ada', '36']] } },
    ],
    ['error', 'error', expect.stringContaining('returned')],
    ['thrown', 'error', expect.stringContaining('thrown')],
    ['thrown-string', 'error', expect.stringContaining('only words')],
  ])('shows a result of the kind %s', async (kind, status, output) =>
    expect(await fleet.tab.run(`result ${kind}`)).toMatchObject({ status, output }),
  )
})

test('a script has all of the language, on a fleet and with none', async () => {
  const tour = {
    args: ['a', 2],
    input: 3,
    strings: ['Ada speaks English\t$', 'as $it is', 'curly'],
    words: '../a.txt https://x.test/?q=1&r=2 007 1 + 2',
    values: [1.5, true, false, null, null, {}, 'regex'],
    big: '9007199254740995',
    operators: [5, 2, true, 'ab', [1, 2], 14, 3.5, true, true, true],
    calls: [4, 3, 7, 2, 'done', 'B'],
    flags: [[9], [9], [9]],
    control: [192, 'no luck'],
    pipes: [[7, 14, 21], ['A', 'B'], 53],
  }
  expect(await fleet.tab.value('[1 2] | tour a 2')).toEqual(tour)

  const cwd = scratch({ 'add.shrimp': 'args | map number | sum' })
  const [ran, evaluated, executed, failed] = await Promise.all(
    [
      ['run', '--json', 'add.shrimp', '1', '2'],
      ['eval', '--json', 'ls *.shrimp | get name'],
      ['exec', '--json', 'project kit; [1 2] | tour a 2'],
      ['eval', '1 / 0'],
    ].map((args) => fleet.nose(args, { cwd })),
  )
  expect([ran, evaluated, executed].map(({ output }) => JSON.parse(output))).toEqual([
    3,
    ['add.shrimp'],
    tour,
  ])
  expect(failed).toMatchObject({ code: 1, output: '', errors: expect.stringContaining('zero') })
})

describe('the built-in commands', () => {
  const released = Bun.JSONL.parse(readFileSync(sample('commands.jsonl'), 'utf8'))
  const isFlag = ({ types }) => types.join() === 'boolean'
  const positions = (params) => params.filter((param) => !isFlag(param)).map(({ name }) => name)

  test('keep their names, their pipe, and their parameters in order', async () => {
    const { shapes } = await (await fleet.client()).next('commands')
    for (const { name, piped, params } of released) {
      const now = shapes.find((shape) => shape.name === name)
      expect(now, name).toBeDefined()
      if (piped) expect(now.input, name).toBeDefined()
      expect(positions(now.params).slice(0, positions(params).length), name).toEqual(positions(params))
      for (const { name: param, short, choices = [] } of params) {
        const found = now.params.find((other) => other.name === param)
        expect(found, `${name} ${param}`).toMatchObject(short ? { short } : {})
        expect(found.choices ?? choices, `${name} ${param}`).toEqual(expect.arrayContaining(choices))
      }
    }
  })

  test('give what their examples gave', async () => {
    const tab = await fleet.client()
    for (const { code, files, value } of released.flatMap(({ examples }) => examples)) {
      await tab.text(`project root; cd "${scratch(files)}"; vars | get name | each (fn old: unset $old end)`)
      expect(await tab.value(code), code).toEqual(value)
    }
  })
})

describe('in the page', () => {
  test('a browser command has the terminal, and hears a server command', async () => {
    const tab = await open()
    await tab.run('project kit')
    await tab.start('in-page 2')
    await tab.page.getByText('READY.READY. kit true true').waitFor()
    await tab.run('imports')
    await tab.page.locator('body[data-heard="1"]').waitFor()
  })

  test('a game draws, hears keys and saves', async () => {
    const tab = await open()
    await tab.run('project kit')
    await tab.run('arcade')
    const colourAt = (x, y) =>
      tab.page.locator('canvas').evaluate(
        (canvas, at) =>
          canvas
            .getContext('2d')
            .getImageData(...at, 1, 1)
            .data.join(),
        [x, y],
      )
    await until(async () => (await colourAt(5, 5)) === '255,0,255,255')
    expect(await colourAt(105, 105)).toBe('0,0,255,255')
    await tab.press('x')
    expect(JSON.parse(await tab.page.locator('body[data-arcade]').getAttribute('data-arcade'))).toEqual({
      input: [true, true, false],
      level: [20, 20, 'b', '.', 3],
      score: 42,
    })
  })
})

describe('an app', () => {
  const json = async (...args) => (await fleet.app(...args)).json()

  test('shares data and state with its commands and jobs', async () => {
    await fleet.tab.text('imports; jobs run=nightly')
    expect(await json('kit', '/project')).toEqual({
      names: ['kit', fleet.dir, kit()],
      state: [{ the: 'command' }, `ran with ${GREETING}`],
      file: 'written by the command',
    })
  })

  test('has its secrets and .env, and so have its child processes', async () =>
    expect(await json('kit', '/env')).toEqual({
      own: [GREETING, API_KEY],
      children: Array(3).fill(`${API_KEY}\n`),
    }))

  test('keeps a port that it opens beside its default export', async () => {
    expect(await fleet.page('kit')).toBe('<h1 class="motto">READY.</h1>')
    expect(await (await fetch(`http://127.0.0.1:${sidePort}`)).text()).toBe('the side port')
  })

  test.each([
    ['kit', '/events', 200, 'text/event-stream', 'data: one\n\ndata: two\n\n'],
    ['kit', '/style.css', 200, 'text/css', 'color: teal'],
    ['kit', '/about', 200, 'text/html', 'About <em>us</em>'],
    ['kit', '/contact', 200, 'text/html', 'Write to us'],
    ['kit', '/.well-known/security.txt', 200, 'text/plain', 'the owner'],
    ['kit', '/.hidden', 404, 'text/html', 'Nothing here'],
    ['kit', '/lib/motto.ts', 404, 'text/html', 'Nothing here'],
    ['plain', '/string', 200, 'text/plain', '<b>text</b>'],
    ['plain', '/jsx', 200, 'text/html', '<!doctype html><html lang="en"><p>&lt;page&gt;</p></html>'],
    ['plain', '/data', 200, 'application/json', '{"list":[1,2]}'],
    ['plain', '/blob', 200, 'text/csv', 'a blob'],
    ['plain', '/stream', 200, '', 'a stream'],
    ['plain', '/response', 418, '', 'made'],
    ['plain', '/nothing', 404, '', ''],
    ['plain', '/throw', 500, 'text/html', ''],
    ['object', '/', 200, '', 'an object'],
  ])('%s answers %s', async (app, path, status, type, body) => {
    const response = await fleet.app(app, path)
    expect([response.status, response.headers.get('content-type') ?? '', await response.text()]).toEqual([
      status,
      expect.stringContaining(type),
      expect.stringContaining(body),
    ])
  })

  test('takes a form, and sees the visitor’s URL and address on each of its names', async () => {
    const form = { method: 'POST', body: new URLSearchParams({ name: 'Zoë' }) }
    expect(await json('kit', '/form/7', form)).toEqual({ id: '7', name: 'Zoë' })
    for (const host of ['plain.localhost', 'plain.nose-pluto.local', 'plain-nose-pluto.local']) {
      expect(await (await fleet.secure(host, '/visitor?a=1')).json()).toEqual({
        url: `https://${host}:${fleet.env.NOSE_HTTPS_PORT}/visitor?a=1`,
        address: '127.0.0.1',
      })
    }
  })

  test.each(['kit', 'plain', 'object'])('%s has a WebSocket', async (app) => {
    const port = fleet.env.NOSE_HTTP_PORT
    const socket = new WebSocket(`ws://127.0.0.1:${port}/socket`, {
      headers: { host: `${app}.localhost:${port}` },
    })
    socket.onopen = () => socket.send('hello')
    const { data } = await new Promise((resolve) =>
      Object.assign(socket, { onmessage: resolve, onclose: resolve }),
    )
    socket.close()
    expect(data).toBe(`${app} heard hello`)
  })
})

// With no test client between, since that one changes with the protocol.
test('a program logs in, and speaks the protocol', async () => {
  expect((await fetch(`${fleet.url}/healthz`)).status).toBe(200)
  const body = JSON.stringify({ password: fleet.env.NOSE_PASSWORD })
  const { token } = await (await fetch(`${fleet.url}/api/login`, { method: 'POST', body })).json()
  const session = 'a-program'
  const socket = new WebSocket(`${fleet.url.replace('http', 'ws')}/ws?session=${session}`, {
    headers: { authorization: `Bearer ${token}` },
  })
  const heard = []
  socket.onmessage = ({ data }) => heard.push(JSON.parse(data))
  const send = (type, id, data) => socket.send(JSON.stringify({ type, id, session, data }))
  const hears = (wanted) => until(() => heard.some((message) => Bun.deepMatch(wanted, message)))

  const start = {
    NOSE_DIR: fleet.dir,
    project: 'root',
    cwd: join(fleet.dir, 'root'),
    mode: 'cinema',
    hostname: 'nose-pluto.local',
  }
  await hears({ type: 'session:start', data: start })
  send('session:update', undefined, { project: 'kit' })
  await hears({ type: 'session:update', data: { project: 'kit', cwd: kit() } })
  const { shapes } = await until(() =>
    heard.find(({ type, data }) => type === 'commands' && data.includes('arcade')),
  )
  const typeOf = (name) => shapes.find((shape) => shape.name === name).type
  expect(['params', 'in-page', 'arcade'].map(typeOf)).toEqual(['server', 'browser', 'game'])
  await until(() => heard.some(({ type, data }) => type === 'apps' && data.includes('plain')))

  send('save-file', 'saved.txt', 'from a program')
  await until(() => readFileSync(kit('saved.txt'), 'utf8') === 'from a program')
  send('input', '1', 'echo hello')
  await hears({ type: 'output', id: '1', data: { status: 'ok', output: 'hello' } })
  send('input', '2', 'result game')
  await hears({ type: 'game:start', id: '2', data: 'arcade' })

  send('input', '3', 'talk --wait')
  await hears({ type: 'question', id: '3', data: { question: 'Name?', hidden: true } })
  send('answer', '3', 'Ada')
  await hears({ type: 'stream:replace', id: '3', session, data: 'Hello, Ada' })
  await hears({ type: 'progress', id: '3', data: { label: 'Waiting', done: 1, total: 2 } })
  send('cancel', '3')
  await hears({ type: 'output', id: '3' })
  await hears({ type: 'stream:append', id: '3', session, data: 'first' })
  const types = heard
    .filter(({ id, type }) => id === '3' && /^(?:stream|output)/.test(type))
    .map(({ type }) => type)
  expect(types).toEqual(['stream:start', 'stream:append', 'stream:replace', 'stream:end', 'output'])

  socket.send('not JSON')
  await hears({ type: 'error' })
  socket.close()
})
