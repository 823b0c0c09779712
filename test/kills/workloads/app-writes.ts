// POSTs to an app that stores each one, and answers with all that it has.

import { equal, ok } from 'node:assert/strict'
import { once, replyTo } from '../http'
import { DONE } from '../storm'

const LEDGER = `import { getState, setState } from '@/state'
export default async (request: Request) => {
  const entry = await request.json()
  setState('entries', [...(getState<number[]>('entries') ?? []), entry])
  await Bun.sleep(300)
  return getState('entries')
}`

export function appWrites(fleet) {
  fleet.write({ 'ledger/index.ts': LEDGER })
  const acknowledged = []

  async function step(n) {
    const { status, text } = await replyTo(
      fleet.app('ledger', '/', once({ method: 'POST', body: String(n) })),
    )
    if (status !== 200) return `${status} ${text}`
    acknowledged.push(n)
    const entries = JSON.parse(text)
    const stored = new Set(entries)
    equal(stored.size, entries.length, 'A POST reached the app twice')
    ok(
      acknowledged.every((entry) => stored.has(entry)),
      'A write that was acknowledged is lost',
    )
    return DONE
  }
  return { name: 'app writes', pauseMs: 100, step }
}
