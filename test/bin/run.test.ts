import { expect, test } from 'bun:test'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Stop } from '../../shared/base/problem'
import { scratch } from '../support/scratch'
import { evaluate, valueFrom } from '../support/shrimp'
import { isAlive, until } from '../support/wait'

const argumentsOf = (words, before = '') =>
  valueFrom(`${before}run printf '%s\\\\n' ${words} | lines`, { files: { 'a.txt': '' } })

test('arguments arrive as typed', async () => {
  const words =
    '-n5 -3 -rf --oneline --help --format=%h:%s --max-count=007 if=x a.b=c 1.50 1e3 true nil * *.txt ~ - -- HEAD~1 a..b ls @scope/x@1 % +x'
  expect(await argumentsOf(words)).toEqual(words.split(' '))
  expect(await argumentsOf(`'a b' --say='c d' -m"e f" '' '\\$HOME; x'`)).toEqual([
    'a b',
    '--say=c d',
    '-me f',
    '',
    '$HOME; x',
  ])
  expect(await argumentsOf('$n (n + 1) $list add --to=$n', 'n = 1; list = [a b]; add = fn: 1 end; ')).toEqual(
    ['1', '2', 'a', 'b', 'add', '--to=1'],
  )
  expect((await evaluate('run echo [a=1]')).error).toContain('must be text')
})

test('brackets, quotes and backslashes arrive as typed, or the program is not run', async () => {
  const words = '[a-z] [] [1,2] [0-9] [[:alpha:]] --a=[x] {} {a,b} HEAD@{1} .["a"] s/a\\.b/c/ a\\\\'
  expect(await argumentsOf(words)).toEqual(words.split(' '))
  expect(await argumentsOf(`HEAD@{$n} {a}'b c' '{"a":1}' ';'`, 'n = 1; ')).toEqual([
    'HEAD@{1}',
    '{a}b c',
    '{"a":1}',
    ';',
  ])
  for (const word of ['{"a":1}', '--d={"a": 1}', '["a","b"]', '[1, 2]', '\\;', 'a\\|head', "a\\'b'"]) {
    const { error, folder } = await evaluate(`run touch made ${word}`)
    expect([word, error, existsSync(join(folder, 'made'))]).toEqual([
      word,
      expect.stringContaining('quotes'),
      false,
    ])
  }
})

test('the pipe is its input, and its output is text or lines', async () => {
  expect(await valueFrom(`'a\\r\\nb' | run cat`)).toBe('a\r\nb')
  expect(await valueFrom(`[1 b [c=2]] | run cat`)).toBe('1\nb\n{"c":2}\n')
  expect(await valueFrom('range 1 1000000000 | run head -2')).toBe('1\n2\n')
  expect(await valueFrom('run yes | run head -2')).toBe('y\ny\n')
  expect(await valueFrom('run seq 200000 | run gzip | run gunzip | last')).toBe('200000')
  expect(await valueFrom(`run echo '{"a": 1}' | from json`)).toEqual({ a: 1 })
  expect(await valueFrom(`run echo é | save a.txt; cat a.txt`)).toBe('é\n')
  expect((await evaluate('echo a | run gzip | save a.gz')).error).toContain('not UTF-8')
  expect((await evaluate('git --version', { interactive: true })).shown).toEqual([
    expect.stringMatching(/^git version/),
  ])
  expect((await evaluate('run touch a; ls | length')).value).toBe(1)
})

test("cat gives a program a file's own bytes, and any other command its text", async () => {
  for (const hex of ['636166e90a', 'efbbbf61', 'fffe61000a00', '00010200ff']) {
    const files = { 'a.dat': Buffer.from(hex, 'hex') }
    expect(await valueFrom('cat a.dat | run od -An -tx1', { files })).toBe(`${hex.replace(/../g, ' $&')}\n`)
  }
  const files = {
    'a.txt': Buffer.from('café\n', 'latin1'),
    'a.png': Buffer.from('89504e470d0a1a0a0000000d', 'hex'),
  }
  expect(await valueFrom('cat a.txt', { files })).toBe('café\n')
  expect((await evaluate('cat a.txt', { files, interactive: true })).shown).toEqual(
    (await evaluate('cat a.txt', { files: { 'a.txt': 'café\n' }, interactive: true })).shown,
  )
  expect((await evaluate('cat a.png | run wc -c', { files })).error).toContain('run cat FILE')
})

test('errors are shown, and a failure gives its status', async () => {
  const { error, notices } = await evaluate(`run sh -c 'echo oops >&2; exit 3'`)
  expect([error, notices]).toEqual([expect.stringContaining('sh failed with status 3'), ['oops']])
  expect((await evaluate('run false | run cat')).error).toContain('false failed with status 1')
  expect((await evaluate('run false | length')).error).toContain('status 1')
  expect((await evaluate(`run sh -c 'kill -9 \\$\\$'`)).error).toContain('SIGKILL, with status 137')
  expect(await valueFrom(`try: run false catch e: 'caught' end`)).toBe('caught')
  expect((await evaluate('run no-such-program')).error).toContain('There is no program named no-such-program')
  expect((await evaluate('run ./a.sh', { files: { 'a.sh': '' } })).error).toContain('chmod +x')
  expect((await evaluate('uname -a')).error).toContain('run uname')
  expect((await evaluate('uname', { interactive: true })).error).toContain('run uname')
})

test('a program that wants a terminal is told so', async () => {
  for (const line of ['run vim a.txt', 'run sh', 'bun repl', `run sh -c 'read x < /dev/tty'`, 'run stty'])
    expect((await evaluate(line)).error).toContain('terminal')
  const { notices } = await evaluate(
    'git init -q; git -c user.name=A -c user.email=a@example.com commit --allow-empty',
  )
  expect(notices.join()).toContain('no terminal for an editor')
})

const FAMILY = {
  'family.sh': `trap '' TERM; sleep 500 & a=$!; setsid sleep 500 & echo $$ $a $! > pids; echo up; wait`,
}
const pidsIn = (folder) =>
  existsSync(join(folder, 'pids')) && readFileSync(join(folder, 'pids'), 'utf8').match(/\d+/g)

test('a program and its children end when the pipe has had enough, and at Ctrl-C', async () => {
  const { value, folder } = await evaluate('run sh family.sh | head 1', { files: FAMILY })
  expect(value).toEqual(['up'])
  await until(() => !pidsIn(folder).some(isAlive))

  const [abort, other] = [new AbortController(), scratch(FAMILY)]
  const running = evaluate('run sh family.sh', { folder: other, signal: abort.signal })
  const pids = await until(() => pidsIn(other))
  abort.abort(new Stop('Cancelled'))
  expect((await running).error).toContain('Cancelled')
  await until(() => !pids.some(isAlive))
})

test('the new names are still text in older programs', async () => {
  expect(
    await valueFrom('a = git; b = bun; c = run; d = token; e = remote; f = clone; [a b c d e f]'),
  ).toEqual(['git', 'bun', 'run', 'token', 'remote', 'clone'])
  expect(await valueFrom('run = fn x: x + 1 end; run 2')).toBe(3)
})
