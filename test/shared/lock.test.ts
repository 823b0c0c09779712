import { expect, test } from 'bun:test'
import { readFile, stat, utimes, writeFile } from 'node:fs/promises'
import { withLock } from '../../shared/base/lock'
import { lockBuild } from '../../shared/projects/building/lock'
import { claimState } from '../../shared/projects/project-state'
import { buildLockPath, isBuilding } from '../../shared/projects/sites'
import { scratch } from '../support/scratch'

test('work under one lock never overlaps, and a failure releases it', async () => {
  const folder = scratch({ count: '0' })
  const count = `${folder}/count`
  const add = async () => {
    await writeFile(count, String(Number(await readFile(count, 'utf8')) + 1))
    throw new Error('broken')
  }
  await Promise.allSettled(Array.from({ length: 10 }, () => withLock(`${folder}/lock`, add)))
  expect([await readFile(count, 'utf8'), (await stat(`${folder}/lock`)).size]).toEqual(['10', 0])
})

test('a lock stays with a live holder however old it is, and is free once that is killed', async () => {
  const lock = `${scratch()}/lock`
  const code = `import { withLock } from ${JSON.stringify(import.meta.resolve('../../shared/base/lock'))}
    await withLock(${JSON.stringify(lock)}, () => (console.log('held'), Bun.sleep(60_000)))`
  await using holder = Bun.spawn([process.execPath, '-e', code])
  await holder.stdout.getReader().read()
  await utimes(lock, 0, 0)

  // The first attempt is made within the call, so the work would have started by the next line.
  let hasRun = false
  const waiting = withLock(lock, async () => (hasRun = true))
  expect(hasRun).toBe(false)
  holder.kill('SIGKILL')
  expect(await waiting).toBe(true)
})

test('only one process at a time decides whether a build’s lock is stale', async () => {
  claimState('site')
  let taking = null
  await withLock(`${buildLockPath('site')}.lock`, async () => {
    taking = lockBuild('site', new AbortController().signal, () => {})
    expect(isBuilding('site')).toBe(false)
  })
  using _ = await taking
  expect(isBuilding('site')).toBe(true)
})
