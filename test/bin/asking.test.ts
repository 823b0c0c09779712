// What the one-line cases cannot set up: time zones, servers, scripts and standard input.

import { afterAll, describe, expect, test } from 'bun:test'
import * as fc from 'fast-check'
import { INSTALL_DIR } from '../../shared/config/config'
import { addUp } from '../../shared/values/numbers'
import { Stream } from '../../shared/values/stream'
import { scratch } from '../support/scratch'
import { evaluate, valueFrom } from '../support/shrimp'

function nose(args, { stdin = 'ignore', files, env, cwd = scratch(files) } = {}) {
  const { stdout, stderr } = Bun.spawnSync([process.execPath, `${INSTALL_DIR}/ops/main.ts`, ...args], {
    cwd,
    stdin: stdin === 'ignore' ? stdin : Buffer.from(stdin),
    env: { PATH: process.env.PATH, NOSE_DIR: cwd, NOSE_STATE: `${cwd}/state`, ...env },
  })
  return `${stdout}${stderr}`.trimEnd()
}

test('a sum of amounts is the sum of their cents', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.integer({ min: -1e9, max: 1e9 })), async (cents) => {
      const { total } = await addUp(Stream.of(cents.map((n) => n / 100)))
      expect(total).toBe(cents.reduce((a, b) => a + b, 0) / 100)
    }),
    { seed: 1 },
  ))

test("dates are in the owner's zone, and right across daylight saving", () => {
  const cwd = scratch({ 'state/projects/.keep': '' })
  expect(nose(['eval', 'timezone Europe/Oslo; date 2026-07-01T00:00Z'], { cwd })).toEndWith('T02:00:00+02:00')
  const code = `[
    (date 2026-03-28T12:00 add=1d) (date 2026-03-28T12:00 add=24h)
    (((date 2026-03-29T12:00) - (date 2026-03-28T12:00)) / 1h) ((2026-03-30 - 2026-03-28) / 1d)
    (['2026-01-01T23:30:00Z'] | where it >= 2026-01-02 | length)
  ]`
  expect(JSON.parse(nose(['eval', '--json', code], { cwd }))).toEqual([
    '2026-03-29T12:00:00+02:00',
    '2026-03-29T13:00:00+02:00',
    23,
    2,
    1,
  ])
})

test.each([
  [['from csv | get a | sum'], 'a\n1\n2\n', '3'],
  [['grep b | first'], Buffer.from('\ufeffa\r\nb\r\n', 'utf16le'), 'b'],
  [['head 1 | join'], 'a\nb\n', 'a'],
  [['input | upcase'], 'hi', 'HI'],
  [['echo input'], 'hi', 'input'],
  [[], '1 + 2\n', '3'],
  [['upcase'], 'ignore', 'upcase needs input'],
])('nose eval %j reads standard input', (args, stdin, start) =>
  expect(nose(['eval', ...args], { stdin }).split('\n')[0]).toBe(start),
)

test('env leaves passwords out of the whole record', () => {
  const env = { NOSE_PASSWORD: 'hunter2', DB: 'redis://app:hunter2@pi', COLOUR: 'blue' }
  const all = nose(['eval', '--json', 'env'], { env })
  expect([JSON.parse(all).COLOUR, all.includes('hunter2')]).toEqual(['blue', false])
})

test('parse says how many lines it left out', async () =>
  expect((await evaluate("'a: 1\\nbad\\n' | parse '{k}: {v}'")).notices).toEqual([
    'parse left out 1 line that did not match',
  ]))

describe('a script with parameters', () => {
  const script = `# Greet.\r\n#: name: string  who\r\n#: times, -n: number = 2\r\n#: side: left|right = left\r\n#: loud: boolean\r\n#: more...: string\r\n[name times side loud more]`
  const files = { 'root/bin/greet.shrimp': script }
  const run = (...args) => nose(['run', '--json', 'root/bin/greet.shrimp', ...args], { files })

  test('is called as any command is', () => {
    expect(
      JSON.parse(nose(['eval', '--json', '[(greet 007) (greet -n 3 Bo right a b --loud)]'], { files })),
    ).toEqual([
      ['007', 2, 'left', false, []],
      ['Bo', 3, 'right', true, ['a', 'b']],
    ])
    expect(nose(['eval', 'greet Bo times=many'], { files })).toMatch(
      /must be a number.*Usage: greet <name> \[times=2\]/s,
    )
  })

  test('has them from nose run too', () => {
    expect(JSON.parse(run('Bo', 'times=5', '--loud'))).toEqual(['Bo', 5, 'left', true, []])
    expect(run()).toContain('missing its argument "name"')
  })

  test("a script's last word is still its value", () =>
    expect(nose(['run', 'a.shrimp'], { files: { 'a.shrimp': '1\nenv' } })).toBe('env'))
})

describe('fetch', () => {
  const server = Bun.serve({
    hostname: '127.0.0.1',
    port: 0,
    routes: { '/bad': Response.json({ why: 'no such item' }, { status: 422 }) },
    fetch: async (request) =>
      Response.json([
        request.method,
        request.headers.get('content-type'),
        request.headers.get('x-key'),
        await request.text(),
      ]),
  })
  afterAll(() => server.stop(true))

  test.each([
    ['body=[a=1] headers=[X-Key=7]', ['POST', 'application/json', '7', '{"a":1}']],
    ['-X put body=hi', ['PUT', 'text/plain; charset=utf-8', null, 'hi']],
    ['method=DELETE', ['DELETE', null, null, '']],
    [
      "body=[a='b c'] headers=[Content-Type=application/x-www-form-urlencoded]",
      ['POST', 'application/x-www-form-urlencoded', null, 'a=b+c'],
    ],
  ])('sends %s', async (options, seen) =>
    expect(await valueFrom(`fetch ${server.url} ${options}`)).toEqual(seen),
  )

  test.each([
    ['bad', 'no such item'],
    [' method=GET body=x', 'cannot have a body'],
    [' method=SEND', 'not a method'],
    [" headers=[a='b\\nc']", 'The header "a"'],
  ])('explains %s', async (rest, message) =>
    expect((await evaluate(`fetch ${server.url}${rest}`)).error).toContain(message),
  )
})
