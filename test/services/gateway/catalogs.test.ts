// Requests that nobody typed, and so nobody would repeat.

import { expect, test } from 'bun:test'
import { useFleet } from '../../support/fleet'

const fleet = useFleet()

test('a tab that connects while shrimp and the tunnel are slow gets its commands, apps and shares later', async () => {
  const pids = [await fleet.pidOf('shrimp'), await fleet.pidOf('tunnel')]
  for (const pid of pids) process.kill(pid, 'SIGSTOP')
  const tab = await fleet.client()
  const before = tab.messages.map(({ type }) => type)
  for (const pid of pids) process.kill(pid, 'SIGCONT')
  expect(before).toEqual(['session:start', 'ready'])
  expect((await tab.next('commands')).data).toContain('ls')
  expect([(await tab.next('apps')).data, (await tab.next('shares')).data]).toEqual([[], []])
})

test('an answer that is typed while Redis is down reaches its question', async () => {
  fleet.write({ 'root/bin/name.ts': `import { ask } from '@/terminal'\nexport default () => ask('Name?')` })
  const tab = await fleet.client()
  const { id, result } = tab.start('name')
  await tab.next('question')
  process.kill(await fleet.pidOf('redis'), 'SIGTERM')
  while ((await fetch(`${fleet.url}/healthz`)).ok);
  tab.send({ type: 'answer', id, data: 'Ada' })
  expect((await result).output).toBe('Ada')
})
