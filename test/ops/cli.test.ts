import { expect, test } from 'bun:test'
import { chmodSync, symlinkSync } from 'node:fs'
import { readArguments } from '../../ops/cli/arguments'
import { version } from '../../package.json'
import { run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { Fleet, fleetSettings, nose, startFleet } from '../support/fleet'
import { scratch } from '../support/scratch'
import { descendantsOf } from '../support/ssh'
import { eventually, isAlive } from '../support/wait'

test('--help, --version and mistakes', async () => {
  expect((await nose(['--help'])).output).toContain('nose eval [--json]')
  expect((await nose(['--version'])).output).toBe(`${version}\n`)
  expect(await nose(['evl'])).toMatchObject({ errors: expect.stringContaining('eval'), code: 1 })
  expect((await nose(['eval'])).errors).toContain('CODE is missing')
})

const EVAL = { flags: ['json'], argument: 'CODE', rest: 'words' }
const RUN = { flags: ['json'], argument: 'FILE', rest: 'arguments' }
const LOGS = { flags: ['follow'], short: { follow: 'f' }, argument: 'SERVICE', isOptional: true }

test.each([
  [['-1 - 2', '--json'], EVAL, ['-1 - 2'], ['json']],
  [['ls', '-la', '--a=b', ''], EVAL, ['ls', '-la', '--a=b', ''], []],
  [['--', '--json', '--'], EVAL, ['--json', '--'], []],
  [['a.shrimp', '--loud', 'x', '--json', '--no-tea'], RUN, ['a.shrimp', '--loud', 'x', '--no-tea'], ['json']],
  [['-f', 'redis'], LOGS, ['redis'], ['follow']],
  [[], LOGS, [], []],
])('the arguments %j', (words, syntax, args, flags) =>
  expect(readArguments('it', syntax, words)).toEqual([args, new Set(flags)]),
)

test.each([
  [['1', '--jsno'], EVAL, 'Unknown option: --jsno'],
  [['--loud', 'a.shrimp'], RUN, 'Unknown option: --loud'],
  [['a', 'b'], LOGS, 'Unexpected argument: b'],
  [['a'], {}, 'Unexpected argument: a'],
])('the arguments %j are refused', (words, syntax, message) =>
  expect(() => readArguments('it', syntax, words)).toThrow(message),
)

test('eval and run need no fleet, and --json prints the value alone', async () => {
  const cwd = scratch({
    'a.shrimp': '#!/usr/bin/env nose\necho hi\n[n=(args.0 + 1) text=args.1]',
    'bad.shrimp': '1\n1 / 0',
  })
  expect(await nose(['run', '--json', 'a.shrimp', '2', '007'], { cwd })).toEqual({
    output: '{"n":3,"text":"007"}\n',
    errors: 'hi\n',
    code: 0,
  })
  expect(await nose(['eval', 'echo a; ls | select name type'], { cwd })).toEqual({
    output: 'a\nname        type\na.shrimp    file\nbad.shrimp  file\n',
    errors: '',
    code: 0,
  })
  expect(await nose(['run', 'bad.shrimp'], { cwd })).toMatchObject({
    output: '',
    errors: expect.stringContaining('bad.shrimp:2'),
    code: 1,
  })
  expect((await nose(['eval', '-1'])).output).toBe('-1\n')
  expect((await nose(['eval', '--bytecode', '1 + x'])).output).toMatch(/PUSH 1\s+LOAD x\s+ADD/)
  expect((await nose(['eval', 'apps'])).errors).toContain('running fleet')
  expect((await nose(['exec', '1'])).errors).toContain('nose up')
})

test('a port in use, an unusable NOSE_DIR and a bad setting each get one clear message', async () => {
  const taken = Bun.listen({ hostname: '127.0.0.1', port: 0, socket: { data: (socket) => socket.end() } })
  const file = `${scratch({ file: '' })}/file`
  const cases = [
    [{ NOSE_HTTP_PORT: String(taken.port) }, /^Port \d+ is already in use\n.*NOSE_HTTP_PORT.*\n$/],
    [{ NOSE_DIR: `${file}/nose` }, /^NOSE_DIR is .* cannot be written to.*\n.*\n$/],
    [{ NOSE_HOST: 'not a host' }, /^NOSE_HOST is "not a host".*\n$/],
  ]
  for (const [env, message] of cases)
    expect(await nose(['up'], { env: fleetSettings(env) })).toMatchObject({
      errors: expect.stringMatching(message),
      code: 1,
    })

  const { output, code } = await nose(['doctor'], {
    env: fleetSettings({ ...cases[0][0], NOSE_DIR: file, NO_DNS: '1' }),
  })
  expect(output.match(/^(?:ok|note|FIX) +\w+/gm).map((line) => line.split(/ +/)[1])).toEqual([
    'Ports',
    'Names',
    'Clock',
    'Disk',
    'Ownership',
    'Memory',
    'Caddy',
  ])
  expect([output, code]).toEqual([
    expect.stringMatching(/FIX +Ports: another program.*\n.*NOSE_HTTP_PORT[\s\S]*FIX +Ownership/),
    1,
  ])
  taken.stop(true)
})

test('status, restart and logs work, and SIGTERM to npm start leaves no process behind', async () => {
  const fleet = await new Fleet(fleetSettings()).start(['npm', 'start'])
  expect(fleet.output.trim().split('\n').length).toBeLessThan(14)
  expect((await fleet.nose(['up'])).errors).toContain('already running')
  expect((await fleet.nose(['restart', 'caddy'])).code).toBe(0)
  expect((await fleet.nose(['restart', 'nope'])).errors).toContain('gateway')
  expect(await fleet.nose(['status'])).toMatchObject({
    output: expect.stringMatching(/caddy +up .* 1\n/),
    code: 0,
  })
  expect((await fleet.nose(['logs', 'shrimp'])).output).toMatch(/shrimp +Started\n$/)

  await fleet.nose(['exec', 'mkproject hello'])
  await fleet.app('hello')
  const family = descendantsOf(fleet.process.pid)
  expect(family.length).toBeGreaterThan(8)
  await fleet.stop()
  await eventually(() => expect(family.filter(({ pid }) => isAlive(pid))).toEqual([]))
})

test('a clean stop prints nothing', async () => {
  const fleet = await startFleet()
  await fleet.stop()
  await fleet.outputEnded
  expect(fleet.output.trim()).toEndWith('READY. Ctrl-C stops it.')
})

test('nothing is left even if the launcher is killed', async () => {
  const fleet = await startFleet()
  const family = descendantsOf(fleet.process.pid)
  process.kill(family[0].pid, 'SIGKILL')
  await eventually(() => expect(family.filter(({ pid }) => isAlive(pid))).toEqual([]))
})

test('once the packages are there, nose eval starts no Node, also through a link', async () => {
  const folder = scratch({ node: '#!/bin/sh\necho by node' })
  chmodSync(`${folder}/node`, 0o755)
  symlinkSync(`${INSTALL_DIR}/ops/nose.mjs`, `${folder}/nose`)
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}` }
  const outputOf = async (...args) => (await run([`${folder}/nose`, ...args], { env })).output
  expect([await outputOf('eval', "echo 'a  b'"), await outputOf('status')]).toEqual(['a  b\n', 'by node\n'])
})
