// A new built-in must not change what a working program means, and a command's result is told from equal text.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { newerBuiltIns } from '../../../shared/commands/catalog'
import { FIRST_COMMANDS } from '../../../shared/commands/first-release'
import { echoEndsLine } from '../../../shared/values/marks'
import { evaluate, valueFrom } from '../../support/shrimp'

test('the list of first commands is that of the first release', () => {
  const lines = readFileSync('test/released/samples/commands.jsonl', 'utf8').trim().split('\n')
  expect([...FIRST_COMMANDS].sort()).toEqual(lines.map((line) => JSON.parse(line).name).sort())
})

test.each([...newerBuiltIns('root')])('%s is still text, or a name of your own', async (name) => {
  const programs = {
    'x = N; x': name,
    'if true: N else: other end': name,
    'f = fn: N end; f': name,
    'f = fn: return N end; f': name,
    'try: 1 / 0 catch: N end': name,
    'N | upcase | downcase': name,
    'f = fn x: x end; N | f': name,
    '[(N == N) (N != N)]': [true, false],
    'N = 3; N + 1': 4,
    'f = fn: N + 1 end; N = 3; f': 4,
    'f = fn: (N) end; N = 3; f': 3,
    'f = fn: if N: 1 else: 2 end end; N = false; f': 2,
    'f = fn: N 1 by=2 end; N = fn n by: n + by end; f': 3,
    'f = fn: range 1 2 | N end; N = fn list: list + [3] end; f': [1, 2, 3],
    'f = fn N: N * 2 end; f 2': 4,
    '[[N=1] [N=nil]] | where N | get N': [1],
  }
  for (const [code, value] of Object.entries(programs))
    expect([code, await valueFrom(code.replaceAll('N', name))]).toEqual([code, value])
})

test('a function that is defined on a later line wins too', async () => {
  const session = new LocalSession()
  await valueFrom('main = fn: build 2 end', { session })
  expect(await valueFrom('build = fn n: n * 2 end; main', { session })).toBe(4)
})

test.each(['build', '(build)', 'build | first', 'if build: 1 end', 'f = fn: build root end; f'])(
  '`%s` is a call',
  async (code) => expect((await evaluate(code)).error).toMatch(/no build script|no project named/),
)

test('the terminal says when a name was taken as text', async () => {
  expect((await evaluate('x = build', { interactive: true })).notices).toEqual([
    'build is text here. To run the command, write (build)',
  ])
})

test.each([
  ['echo -n hi; print there', 'hithere\n'],
  ['f = fn: echo -n hi end; f; print there', 'hithere\n'],
  ['x = (echo -n hi); print hi; print there', 'hi\nthere\n'],
  ['f = fn: echo -n hi end; x = (f); hi | print; print there', 'hi\nthere\n'],
  ['echo -n hi | trim; print there', 'hi\nthere\n'],
  ['f = fn: echo hi end; x = (f); x; 1', ''],
  ["f = fn: echo hi end; g = fn: 'hi' end; x = (f); g; 1", ''],
  ["f = fn: echo hi end; g = fn: x = (f); 'hi' end; g; 1", ''],
  ['[1] | map fn n: echo hi end | each fn x: x end', ''],
  ['[1 2] | each fn n: echo -n $n end', '12'],
])('`%s` prints %j', async (code, expected) => {
  let printed = ''
  const show = (value) => {
    printed += echoEndsLine(value) === false ? value : `${value}\n`
  }
  await valueFrom(code, { terminal: { show } })
  expect(printed).toBe(expected)
})
