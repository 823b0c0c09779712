// Users' own commands, through Caddy, the gateway, Redis and a runner.

import { expect, test } from 'bun:test'
import { chmodSync, readFileSync, rmSync } from 'node:fs'
import { useFleet } from '../../support/fleet'
import { scratch } from '../../support/scratch'
import { eventually, until } from '../../support/wait'

const fleet = useFleet()
const command = (name, source) => fleet.write({ [`root/bin/${name}`]: source })

test('a session starts with its state, the commands and the apps', async () => {
  const { tab, dir } = fleet
  expect(tab.messages[0]).toMatchObject({
    type: 'session:start',
    data: {
      NOSE_DIR: dir,
      project: 'root',
      cwd: `${dir}/root`,
      mode: 'cinema',
      hostname: 'nose-pluto.local',
    },
  })
  const { data, shapes } = await tab.next('commands')
  expect(data).toContain('ls')
  expect(['ls', 'edit', 'snake'].map((name) => shapes.find((shape) => shape.name === name).type)).toEqual([
    'server',
    'browser',
    'game',
  ])
  expect(await tab.run('echo hi')).toEqual({ status: 'ok', output: 'hi' })
})

test('a saved command is pushed to open tabs, and its signature is its shape', async () => {
  command(
    'greet.ts',
    `// Greet someone.\n// Usage: greet <name> [times]\nexport default async function (name: string, times = 1, loud = false) { return (loud ? name.toUpperCase() : name).repeat(times) }`,
  )
  await fleet.tab.next('commands', ({ data }) => data.includes('greet'))
  expect(await fleet.tab.value('[(greet 007 2) (greet times=2 a --loud)]')).toEqual(['007007', 'AA'])
  expect(await fleet.tab.error('greet a b')).toMatch(/number[\s\S]*greet <name> \[times\]/)
  expect(await fleet.tab.text('help greet')).toStartWith('Greet someone.')
})

test('listing commands runs none of them', async () => {
  command('trap.ts', `await Bun.write('${fleet.dir}/sprung', '')\nexport default () => 1`)
  expect(await fleet.tab.value('help tra | get name')).toEqual(['trap'])
  expect(await Bun.file(`${fleet.dir}/sprung`).exists()).toBe(false)
})

test('the project’s bin/ comes first, then root’s, then the built-in one', async () => {
  const tab = await fleet.client()
  fleet.write({
    'own/bin/date.ts': `export default () => 'own'`,
    'root/bin/date.ts': `export default () => 'root'`,
  })
  tab.send({ type: 'session:update', data: { project: 'own' } })
  expect(await tab.value('date')).toBe('own')
  expect((await tab.next('session:update')).data).toMatchObject({ project: 'own', cwd: `${fleet.dir}/own` })
  rmSync(`${fleet.dir}/own/bin/date.ts`)
  expect(await tab.value('date')).toBe('root')
})

test.each([
  [`({ text: 'a' })`, { text: 'a' }],
  [`({ html: '<b>a</b>', script: 's' })`, { html: '<b>a</b>', script: 's' }],
  [`({ script: 's' })`, { script: 's' }],
  [`<b>{'<i>'}</b>`, { html: '<b>&lt;i&gt;</b>' }],
  [`({ game: 'snake' })`, { game: 'snake' }],
  ['42', '42'],
  [`data({ html: '<b>' })`, { table: { columns: [], rows: [['html', '<b>']] } }],
])('a command may return %s', async (result, output) => {
  command('give.tsx', `import { data } from '@/pipe'\nexport default () => ${result}`)
  expect(await fleet.tab.run('give')).toEqual({ status: 'ok', output })
})

test('an error shows only the user’s own frames', async () => {
  command(
    'bad.ts',
    `export default (how: string) => {\n  if (how === 'string') throw 'plain'\n  if (how === 'result') return { error: 'given' }\n  return (null as any).x\n}`,
  )
  expect(await fleet.tab.error('bad string')).toStartWith('plain\n')
  expect(await fleet.tab.error('bad result')).toStartWith('given\n')
  const fault = await fleet.tab.error('bad fault')
  expect(fault.match(/^at .*/gm)).toEqual([expect.stringContaining('bin/bad.ts:4')])
})

test('a syntax error gives the file and line, and a save to an import is live', async () => {
  command('uses.ts', `import { word } from '../lib/word'\nexport default () => word`)
  expect(await fleet.tab.error('uses')).toContain('../lib/word')
  for (const word of ['one', 'two']) {
    fleet.write({ 'root/lib/word.ts': '\nexport const word = = 1' })
    expect(await fleet.tab.error('uses')).toContain('lib/word.ts:2')
    fleet.write({ 'root/lib/word.ts': `export const word = '${word}'` })
    expect(await fleet.tab.value('uses')).toBe(word)
  }
})

test('an async iterable is streamed, and the output comes last', async () => {
  command('count.ts', `export default async function* () { yield 'a'; console.log('b'); yield 'c' }`)
  const { id, result } = fleet.tab.start('count')
  await result
  const types = fleet.tab.messages.filter((message) => message.id === id).map(({ type }) => type)
  expect(types.slice(2)).toEqual([
    'stream:start',
    'stream:append',
    'stream:append',
    'stream:append',
    'stream:end',
    'output',
  ])
  expect(fleet.tab.streamed(id)).toEqual(['a', 'b', 'c'])
})

test('commands and Shrimp functions call each other, and scripts are commands', async () => {
  command('twice.ts', 'export default async (f: (n: number) => Promise<number>, n: number) => f(await f(n))')
  command('add.shrimp', '# Add two numbers.\nargs.0 + args.1')
  expect(await fleet.tab.value('twice (fn n: sleep 0.001; add n 10 end) 1')).toBe(21)
})

test('the @/ imports work', async () => {
  command(
    'all.ts',
    `import { sessionGet, sessionSet } from '@/session'
import { commands, commandPath } from '@/commands'
import { projectName, projectBin } from '@/project'
import { NOSE_DIR, NOSE_BIN, NOSE_ROOT_BIN, DEFAULT_PROJECT } from '@/config'
import { getState, setState } from '@/state'
import { Hono } from 'hono'
export default async () => {
  sessionGet('ws').send(JSON.stringify({ type: 'custom', data: sessionGet('taskId') }))
  sessionSet('cwd', NOSE_DIR)
  setState('n', (getState('n') ?? 0) + 1)
  return [sessionGet('sessionId'), process.cwd(), (await commands()).ls.type, commandPath('ls') === NOSE_BIN + '/ls.ts', projectName() === DEFAULT_PROJECT, projectBin() === NOSE_ROOT_BIN, getState('n'), typeof Hono]
}`,
  )
  const tab = await fleet.client()
  expect(await tab.value('all; all')).toEqual([
    tab.session,
    fleet.dir,
    'server',
    true,
    true,
    true,
    2,
    'function',
  ])
  expect((await tab.next('custom')).data).toBe((await tab.next('output')).id)
  expect((await tab.next('session:update')).data).toEqual({ cwd: fleet.dir })
})

test('cancel ends a busy loop while other tabs carry on, and keeps the variables', async () => {
  command('spin.ts', `export default async function* () { yield 'spinning'; await Bun.sleep(1); for (;;); }`)
  const tab = await fleet.client()
  await tab.run('n = 1; bump = fn: n = n + 1 end; bump')
  const { id, result } = tab.start('spin')
  await until(() => tab.streamed(id).length)
  expect(await fleet.tab.value('1 + 1')).toBe(2)
  tab.send({ type: 'cancel', id })
  expect((await result).output).toStartWith('Cancelled')
  expect(await tab.value('bump; n')).toBe(3)
})

test('process.exit costs one command', async () => {
  command('quit.ts', 'export default () => process.exit(3)')
  expect(await fleet.tab.error('quit')).toContain('code 3')
  expect(await fleet.tab.value('1')).toBe(1)
})

test('closures outlive the runner, and still share what they captured', async () => {
  const tab = await fleet.client()
  await tab.run(
    'make = fn: n = 0; [up=(fn: n = n + 1) see=(fn: n)] end; c = make; up = c.up; see = c.see; big = 12345678901234567890; r = //a//i; shout = ref upcase',
  )
  await tab.run('up; up')
  await tab.error('quit')
  expect(await tab.value("up; [(see) '$big' ([A b] | grep r) (shout a)]")).toEqual([
    3,
    '12345678901234567890',
    ['A'],
    'A',
  ])
})

test('a value too large to keep is reported, and an idle line writes no variable again', async () => {
  const tab = await fleet.client()
  const { id, result } = tab.start('huge = range 1 1000000; kept = range 1 50000')
  await result
  expect(tab.streamed(id).join()).toContain('huge is too large to keep')
  const written = () =>
    [...new Bun.Glob('**/*.aof').scanSync({ cwd: fleet.state('redis'), absolute: true })].reduce(
      (sum, file) => sum + Bun.file(file).size,
      0,
    )
  const before = written()
  expect(before).toBeGreaterThan(250_000)
  expect(await tab.value('kept | length')).toBe(50_000)
  expect(written() - before).toBeLessThan(10_000)
})

test('save-file writes a file, and malformed messages get one clear error each', async () => {
  const tab = await fleet.client()
  tab.send({ type: 'save-file', id: 'notes/a.txt', data: 'saved' })
  await eventually(() => expect(readFileSync(`${fleet.dir}/root/notes/a.txt`, 'utf8')).toBe('saved'))
  for (const text of ['{', '[]', '{"type":"nope"}', '{"type":"input","id":"1"}']) tab.socket.send(text)
  tab.send({ type: 'session:update', data: { project: '../x' } })
  expect(await tab.value('1')).toBe(1)
  expect(tab.messages.filter(({ type }) => type === 'error').map(({ data }) => data)).toEqual(
    [/JSON/, /Malformed/, /"type"/, /"data" is missing/, /project's name/].map((cause) =>
      expect.stringMatching(cause),
    ),
  )
})

test('a bad project name is refused with a good one', async () => {
  expect(await fleet.tab.error("mkproject 'My App'")).toContain('Try my-app')
  expect(await fleet.tab.error('mkproject root')).toContain('exists')
  expect(await fleet.tab.error('project rot')).toContain('root')
})

test('nose exec runs on the fleet, here or by NOSE_URL', async () => {
  expect(await fleet.nose(['exec', '--json', 'echo a; [n=(1 + 1)]'])).toEqual({
    output: '{"n":2}\n',
    errors: 'a\n',
    code: 0,
  })
  expect(await fleet.nose(['exec', '1 / 0'])).toMatchObject({
    output: '',
    errors: expect.stringContaining('zero'),
    code: 1,
  })
  const remote = {
    ...fleet.env,
    NOSE_STATE: '/nowhere',
    NOSE_URL: `https://localhost:${fleet.env.NOSE_HTTPS_PORT}`,
  }
  expect((await fleet.nose(['exec', 'pwd'], { env: remote })).errors).toContain('NODE_EXTRA_CA_CERTS')
  const env = { ...remote, NODE_EXTRA_CA_CERTS: fleet.state('caddy/pki/authorities/local/root.crt') }
  expect((await fleet.nose(['exec', 'pwd'], { env })).output).toBe(`${fleet.dir}/root\n`)
})

test('a character that is split between two writes to standard output stays whole', async () => {
  command(
    'bytes.ts',
    `export default () => { for (const byte of Buffer.from('é😀')) process.stdout.write(Uint8Array.of(byte)) }`,
  )
  const { id, result } = fleet.tab.start('bytes')
  await result
  expect(fleet.tab.streamed(id).join('')).toBe('é😀')
})

test('a session goes on when its folder can no longer be entered', async () => {
  const [tab, folder] = [await fleet.client(), scratch()]
  await tab.text(`cd ${folder}`)
  chmodSync(folder, 0)
  const { status } = await tab.run('cd ~')
  chmodSync(folder, 0o700)
  expect(status).toBe('ok')
})
