// What reaches the disk of a line: never a secret, and enough that a power cut cannot make it run twice.

import { expect, test } from 'bun:test'
import { cpSync, readFileSync, rmSync } from 'node:fs'
import { run } from '../../shared/base/run'
import { useFleet } from '../support/fleet'
import { eventually } from '../support/wait'

const fleet = useFleet()
const SECRETS = 'projects/root/secrets.json'

const filesWith = async (text) =>
  (await run(['grep', '-rlF', '-D', 'skip', text, '.'], { cwd: fleet.state() })).output
    .split('\n')
    .filter(Boolean)
    .map((path) => path.slice(2))
const type = (tab, line) => tab.run(line, { remember: true })

test('a line that holds a secret never reaches the disk, even if it fails', async () => {
  expect((await type(fleet.tab, 'echo hunter2 | secret action=set name=K')).status).toBe('ok')
  expect(await filesWith('hunter2')).toEqual([SECRETS])
  for (const line of [
    'secret set K hunter3',
    'secret hunter3 K',
    'hunter3 x | secret set K',
    "'hunter3 | secret set K",
  ])
    expect((await type(fleet.tab, line)).status).toBe('error')
  expect(await filesWith('hunter3')).toEqual([])
  expect(await fleet.tab.value('history')).toContain('… | secret set K')
})

test('a saved .env is in that file alone', async () => {
  fleet.tab.send({ type: 'save-file', id: '.env', data: 'A=hunter4' })
  await fleet.tab.next('output', ({ id }) => id === '.env')
  expect([readFileSync(`${fleet.dir}/root/.env`, 'utf8'), await filesWith('hunter4')]).toEqual([
    'A=hunter4',
    [],
  ])
})

test.each([
  ['a variable', 'sesame-1', ["key = 'sesame-1'", 'key', 'all = [k=key]', 'key | secret set K']],
  ['a function', 'sesame-2', ['keep = fn v: v | secret set K end', "keep 'sesame-2'"]],
  ['a closure', 'sesame-3', ["give = fn: 'sesame-3' end", '(give) | secret set K']],
  ['a line with a function', 'sesame-4', ["f = fn: 1 end; 'sesame-4' | secret set K"]],
])('a secret that came by %s is in one place afterwards', async (_, value, lines) => {
  const tab = await fleet.client()
  for (const line of ['other = 64', ...lines]) expect((await type(tab, line)).status).toBe('ok')
  await eventually(async () => expect(await filesWith(value)).toEqual([SECRETS]))
  const later = await fleet.client(tab.session)
  expect(later.messages.filter(({ seq }) => seq).map(({ seq }) => seq)).toEqual(
    Array.from({ length: tab.seq }, (_, i) => i + 1),
  )
  expect(JSON.stringify(later.messages)).not.toContain(value)
  expect(await later.value('other')).toBe(64)
})

test('a session goes on after a secret that was in a command’s own message', async () => {
  fleet.write({
    'root/bin/tell.ts': `import { sessionGet } from '@/session'
export default (text: string) => void sessionGet('ws').send(JSON.stringify({ type: 'notice', text }))`,
  })
  const tab = await fleet.client()
  for (const line of ["key = 'sesame-9'", 'tell key', 'key | secret set K']) await tab.text(line)
  await eventually(async () => expect(await filesWith('sesame-9')).toEqual([SECRETS]))
  expect(await tab.value('1')).toBe(1)
})

test('a variable that holds a secret goes on working, and its owner is told', async () => {
  const tab = await fleet.client()
  const { id, result } = tab.start("key = 'sesame-5'; key | secret set K")
  await result
  expect(tab.streamed(id).join()).toContain('key cannot be kept (it holds a secret)')
  expect(await tab.value('key | length')).toBe(8)
})

test('a line whose started mark was lost in a power cut does not run again', async () => {
  await fleet.restart('redis')
  await fleet.healthy()
  const tab = await fleet.client()
  const { run: firstRun } = await tab.next('session:start')
  const [redis, synced, tally] = [fleet.state('redis'), fleet.state('synced'), `${fleet.dir}/root/tally`]
  fleet.write({
    'root/bin/count.ts': `import fs from 'node:fs'\nexport default () => fs.appendFileSync('tally', 'x')`,
  })
  const shrimp = await fleet.pidOf('shrimp')
  process.kill(shrimp, 'SIGSTOP')
  const { id, result } = tab.start('count')
  await tab.next('input', (message) => message.id === id)
  cpSync(redis, synced, { recursive: true })
  process.kill(shrimp, 'SIGCONT')
  await result
  await fleet.stop()
  rmSync(redis, { recursive: true })
  cpSync(synced, redis, { recursive: true })

  await fleet.start()
  const after = await fleet.client(tab.session)
  expect((await after.next('output', (message) => message.id === id)).data.output).toContain(
    'may or may not have run',
  )
  // A page sends a line again if it never heard of it, and Redis may have lost that line whole.
  expect((await after.run('count', { run: firstRun })).output).toContain('may or may not have run')
  expect(readFileSync(tally, 'utf8')).toBe('x')
  await after.text('count')
  expect(readFileSync(tally, 'utf8')).toBe('xx')
})
