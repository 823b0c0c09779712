import { afterAll, expect, test } from 'bun:test'
import {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import { drawLabel } from '../../bin/lib/cartridge/label'
import { Stop } from '../../shared/base/problem'
import { outputText, view } from '../../shared/shell/view'
import { scratch } from '../support/scratch'
import { evaluate, valueFrom } from '../support/shrimp'
import { until } from '../support/wait'

// On Linux this is another file system.
const elsewhere = mkdtempSync(existsSync('/dev/shm') ? '/dev/shm/nose-' : '/tmp/nose-')
afterAll(() => rmSync(elsewhere, { recursive: true }))

test('rm never follows a link', async () => {
  const folder = scratch({ 'real/keep': 'x' })
  symlinkSync('real', join(folder, 'link'))
  expect(await valueFrom('rm -r link/; ls real | get name', { folder })).toEqual(['keep'])
})

test('a link to a file is that file, for cp', async () => {
  const folder = scratch({ a: 'keep' })
  symlinkSync('a', join(folder, 'link'))
  expect((await evaluate('cp -f a link', { folder })).error).toMatch(/itself|same/)
})

test('mv, rm and undelete work across file systems, and keep links', async () => {
  const folder = scratch({ 'd/x': 'X', taken: 'new' })
  symlinkSync('x', join(folder, 'd/link'))
  writeFileSync(join(elsewhere, 'taken'), 'old')
  expect((await evaluate(`mv taken ${elsewhere}`, { folder })).error).toContain('force')
  expect(
    await valueFrom(`mv d ${elsewhere}; rm -r ${elsewhere}/d; undelete; cat ${elsewhere}/d/x`, { folder }),
  ).toBe('X')
  expect([existsSync(join(folder, 'd')), lstatSync(join(elsewhere, 'd/link')).isSymbolicLink()]).toEqual([
    false,
    true,
  ])
})

test('what will not fit in the trash needs permanent', async () => {
  const folder = scratch({ big: '' })
  truncateSync(join(folder, 'big'), 1_100_000_000)
  expect((await evaluate('rm big', { folder })).error).toContain('permanent')
  expect(await valueFrom('rm big permanent=true; ls', { folder })).toEqual([])
})

test('cp shows progress, and a cancelled one leaves the old file whole', async () => {
  const [folder, abort] = [scratch({ big: '', old: 'keep' }), new AbortController()]
  truncateSync(join(folder, 'big'), 300_000_000)
  const terminal = { progress: () => abort.abort(new Stop('Cancelled')) }
  expect((await evaluate('cp -f big old', { folder, signal: abort.signal, terminal })).error).toContain(
    'Cancelled',
  )
  expect([readdirSync(folder).sort(), readFileSync(join(folder, 'old'), 'utf8')]).toEqual([
    ['big', 'old'],
    'keep',
  ])
})

test.if(existsSync('/dev/full'))('a full disk says so', async () => {
  expect((await evaluate("'x' | save -f /dev/full")).error).toContain('The disk is full')
})

test('tail follows a file through being replaced and cut', async () => {
  const [folder, seen] = [scratch({ log: 'one\n' }), []]
  const log = join(folder, 'log')
  const following = evaluate(`tail -f ${log} | head 4`, {
    folder,
    interactive: true,
    terminal: { show: (line) => void seen.push(line) },
  })
  const changes = [
    () => appendFileSync(log, 'two\n'),
    () => [writeFileSync(`${log}.new`, 'three, in a new file\n'), renameSync(`${log}.new`, log)],
    () => writeFileSync(log, 'four\n'),
  ]
  for (const [i, change] of changes.entries()) await until(() => seen.length > i).then(change)
  await following
  expect(seen).toEqual(['one', 'two', 'three, in a new file', 'four'])
})

test('cat shows a picture', async () => {
  const { raw } = await evaluate('cat a.png', { files: { 'a.png': drawLabel('a') } })
  expect(view(raw).html).toStartWith('<img src="data:image/png')
})

test('tables are aligned, with sizes for people, and say how much more there is', async () => {
  const shown = async (code, files) =>
    outputText(view((await evaluate(code, { files, interactive: true })).raw))
  expect(await shown('ls | select name size', { 日本: 'x'.repeat(1500), abc: '' })).toBe(
    'name    size\nabc      0 B\n日本  1.5 kB',
  )
  expect(await shown('range 1 100000 | map fn n: [n=n] end')).toEndWith('… and 99,500 more rows')
})

test('fetch parses by content type, and fails with the status or the time', async () => {
  const routes = {
    '/json': Response.json({ items: [{ name: 'a', html: '<b>' }] }),
    '/csv': new Response('a;b\n1;2\n', { headers: { 'content-type': 'text/csv' } }),
    '/latin': new Response(Uint8Array.of(0xe9), {
      headers: { 'content-type': 'text/plain; charset=iso-8859-1' },
    }),
    '/gone': new Response('no', { status: 410 }),
    '/slow': () => new Promise(() => {}),
  }
  const server = Bun.serve({ hostname: '127.0.0.1', port: 0, routes })
  const from = (path) => `fetch ${server.url}${path}`
  expect(await valueFrom(`${from('json')} | get items | select name html | save p.csv; cat p.csv`)).toBe(
    'name,html\na,<b>\n',
  )
  expect(await valueFrom(`[(${from('csv')}) (${from('latin')})]`)).toEqual([[{ a: 1, b: 2 }], 'é'])
  expect((await evaluate(from('gone'))).error).toContain('410')
  expect((await evaluate(`${from('slow')} timeout=0.05`)).problem.message).toContain('silent for 0.05 s')
  expect((await evaluate('fetch file:///etc/hosts')).error).toMatch(/http/)
  server.stop(true)
})
