import { expect, test } from 'bun:test'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { Stop } from '../../../shared/base/problem'
import { evaluate } from '../../support/shrimp'

test('carets stand under the culprit, after emoji and on later lines', async () => {
  expect((await evaluate('💎 = 1\n💎 + nope')).error).toStartWith(
    'Undefined variable "nope"\n  line 2\n  💎 + nope\n       ^^^^',
  )
})

test('source may have a byte-order mark and CRLF', async () => {
  expect((await evaluate('\ufeffif true:\r\n  echo a # note\r\nend\r\n')).value).toBe('a')
})

test.each([
  ['[1 2]\n# note\n| sum', 3],
  ['[ # note\n a=1]', { a: 1 }],
  ['if false: 1\n# note\nelse: 2', 2],
])('a comment that ends in CRLF is skipped too: %j', async (source, value) => {
  expect((await evaluate(source.replaceAll('\n', '\r\n'))).value).toEqual(value)
})

test('long runs are parsed in linear time', async () => {
  const before = process.cpuUsage()
  expect((await evaluate(`[1]\n${'#\n'.repeat(100_000)}| sum`)).value).toBe(1)
  expect((await evaluate(`a${'-'.repeat(200_000)}A = 1`)).error).toStartWith('Cannot assign')
  expect((await evaluate(`'${'$(1 a, '.repeat(30_000)}'`)).error).toContain('was not expected')
  expect((await evaluate(`[=] | set ${'a.'.repeat(5000)}a 1 | length`)).value).toBe(1)
  const files = { 'a.csv': `${'a,'.repeat(15_000)}b\r\n"${'\r'.repeat(300_000)}x",1\r\n` }
  expect((await evaluate('open a.csv header=true | length', { files })).value).toBe(1)
  // Each can take far longer than this.
  expect(process.cpuUsage(before).user / 1e6).toBeLessThan(15)
})

test('a function’s result is shown if it ends in a command, and not if it ends in an assignment', async () => {
  const { shown } = await evaluate(`l = [1] + [2]; more = fn x: l | append x end; keep = fn x: y = more x end
    more 3; [4] | each more; keep 5; [6] | each keep; (if true: more 7 end); nil`)
  expect(shown.map((text) => text.replace(/\D/g, ''))).toEqual(['123', '124', '127'])
})

test('results that nothing uses are shown, but not assignments or nil', async () => {
  const { shown, value } = await evaluate('echo a; 5; x = echo b; for i in [1 2]: echo i end; y = 1', {
    interactive: true,
  })
  expect([shown, value]).toEqual([['a', '1', '2'], null])
})

test('a lone unknown name is "not found" only in the terminal', async () => {
  expect((await evaluate('ehco', { interactive: true })).error).toMatch(/not found[\s\S]*echo/)
  expect((await evaluate('ehco')).value).toBe('ehco')
})

test('assigning to a command’s name says that it hides the command', async () => {
  expect((await evaluate('sum = 1', { interactive: true })).shown[0]).toContain('hides the command sum')
})

test.each([
  'while true: 1 end',
  'f = fn: f end; f',
  'range 1 100000000000 | sum',
  'range 1 100000000000 | where it < 0',
  'sleep 1000',
  'while true: try: sleep 1000 catch e: 1 end end',
])('a cancellation stops %s, and keeps the variables', async (code) => {
  const [session, abort] = [new LocalSession(), new AbortController()]
  const terminal = { show: () => void setTimeout(() => abort.abort(new Stop('Cancelled'))) }
  expect(
    (await evaluate(`kept = 1; print go; ${code}`, { session, signal: abort.signal, terminal })).error,
  ).toContain('Cancelled')
  expect((await evaluate('kept', { session })).value).toBe(1)
})
