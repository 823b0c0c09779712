// Move NOSE Pluto to its newest commit. If that is not healthy, it goes back by itself.

import { readFile, rm, writeFile } from 'node:fs/promises'
import { Problem } from '@/problem'
import type { ShapeDetails } from '@/shared/types'
import { cancelSignal } from '@/terminal'
import { stampOf } from '../shared/base/files'
import { upgradePath } from '../shared/config/paths'

export const shape: ShapeDetails = {
  params: { status: { description: 'only show how the last upgrade went' } },
  examples: ['upgrade --status'],
}

const PICK_UP_MS = 15_000

const readLog = async (): Promise<string[]> =>
  (await readFile(upgradePath('log'), 'utf8').catch(() => '')).split('\n').slice(0, -1)

export default async function* (status = false): AsyncGenerator<string> {
  if (status) return yield (await readLog()).join('\n') || 'There has been no upgrade yet'
  if (!stampOf(upgradePath('ready')))
    throw new Problem(
      'Nothing on this host is set up to do upgrades',
      'They need a git checkout, run by npm start or set up by: bun run deploy. On the host, try: nose upgrade',
    )

  const oldLog = stampOf(upgradePath('log'))
  await writeFile(upgradePath('request'), '')
  for (let [shown, deadline] = [0, Date.now() + PICK_UP_MS]; ; await Bun.sleep(100)) {
    cancelSignal().throwIfAborted()
    if (stampOf(upgradePath('log')) === oldLog) {
      if (Date.now() < deadline) continue
      await rm(upgradePath('request'), { force: true })
      throw new Problem('The host did not start the upgrade', 'On the host, run: nose upgrade')
    }
    for (const line of (await readLog()).slice(shown)) {
      if (line.startsWith('Not upgraded')) throw new Problem(line)
      shown++
      // The switch restarts the service that this command runs in.
      if (line.startsWith('Switching'))
        return yield `${line}. The terminal comes back by itself, and then says how it went.`
      yield line
      if (line.startsWith('Already')) return
    }
  }
}
