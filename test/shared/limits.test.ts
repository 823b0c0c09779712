// The limits in docs/limits.md that need no fleet.

import { expect, test } from 'bun:test'
import { mkdirSync, readdirSync, truncateSync, utimesSync, writeFileSync } from 'node:fs'
import { toBytecode, VM, validateBytecode } from '../../services/shrimp/reef'
import { certificateAnswers } from '../../services/webapps/certificates'
import { issueToken, isToken } from '../../shared/auth/login'
import { projectDir, statePath } from '../../shared/config/paths'
import { git, snapshot } from '../../shared/projects/versions'
import { readHistory } from '../../shared/shell/history'
import { scratch, writeFiles } from '../support/scratch'
import { evaluate, valueFrom } from '../support/shrimp'

const range = (count) => Array.from({ length: count }, (_, i) => i)
const runReef = (source) => new VM(toBytecode(source)).run()

test('Reef source that is too long, nests without end, or multiplies as it loads', async () => {
  expect(validateBytecode(' '.repeat(16_000_001)).errors[0].message).toContain('16000000')
  await expect(runReef('.self:\nMAKE_FUNCTION () .self\nRETURN')).rejects.toThrow('nested too deep')
  const doubling = range(40).map((i) => `.f${i}:\n${`MAKE_FUNCTION () .f${i + 1}\n`.repeat(2)}RETURN`)
  await expect(runReef(`${doubling.join('\n')}\n.f40:\nRETURN`)).rejects.toThrow('250000 instructions')
})

test('data nested too deep', async () => {
  for (const text of ['['.repeat(1002) + ']'.repeat(1002), '['.repeat(100_000)])
    expect((await evaluate('open a.json', { files: { 'a.json': text } })).error).toContain('1000 levels deep')
})

test('a body without end stops fetch', async () => {
  const block = Buffer.alloc(1 << 20, 'x')
  const endless = () => new Response(new ReadableStream({ pull: (stream) => stream.enqueue(block) }))
  await using server = Bun.serve({ hostname: '127.0.0.1', port: 0, fetch: endless })
  expect((await evaluate(`fetch ${server.url}`)).error).toContain('the limit is 100 MB')
})

test('the trash drops its oldest removals', async () => {
  const folder = scratch({ a: 'x', b: 'x' })
  for (const name of ['a', 'b']) truncateSync(`${folder}/${name}`, 600_000_000)
  expect(await valueFrom('rm a; rm b; undelete', { folder })).toEqual(['b'])
  expect((await evaluate('undelete a', { folder })).error).toContain('not in the trash')
})

test('the history keeps its newest lines', async () => {
  mkdirSync(statePath('shrimp'), { recursive: true })
  writeFileSync(
    statePath('shrimp', 'history.v1.jsonl'),
    range(10_005)
      .map((i) => `"${i}"`)
      .join('\n'),
  )
  expect(await readHistory()).toEqual(range(10_005).slice(5).map(String))
})

test('past a thousand logins, the oldest goes', async () => {
  const folder = statePath('gateway', 'tokens')
  const oldest = await issueToken()
  for (const name of readdirSync(folder)) utimesSync(`${folder}/${name}`, 0, 0)
  writeFiles(folder, Object.fromEntries(range(999).map((i) => [i, ''])))
  expect([isToken(await issueToken()), isToken(oldest), readdirSync(folder).length]).toEqual([
    true,
    false,
    1000,
  ])
})

test('names that are no app get a hundred certificates, and an app still gets its own', async () => {
  writeFiles(projectDir('real'), { 'index.ts': '' })
  const answer = certificateAnswers({ appAt: () => undefined })
  const isGiven = async (app) => (await answer(new Request(`http://127.0.0.1/?domain=${app}.localhost`))).ok
  const given = await Promise.all(range(150).map((i) => isGiven(`typo${i}`)))
  expect([given.filter(Boolean).length, await isGiven('real')]).toEqual([100, true])
})

test('a version leaves out a large file, and refuses a folder of too many', async () => {
  const folder = writeFiles(projectDir('large'), { 'a.ts': '', 'film.mp4': Buffer.alloc(5_000_001) })
  await snapshot('large')
  expect(await git('large', ['ls-files'])).toBe('a.ts\n')
  for (const i of range(20_000)) writeFileSync(`${folder}/${i}`, '')
  await expect(snapshot('large')).rejects.toThrow('more than 20000 files')
})
