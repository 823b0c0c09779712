// GETs of an app that is never a victim. Caddy holds them through any restart but its own.

import { ok } from 'node:assert/strict'
import { once, replyTo } from '../http'
import { DONE } from '../storm'

/** The Caddyfile's `lb_try_duration`, which blows in a row can outlast. */
const HELD_MS = 15_000

export function visits(fleet) {
  fleet.write({ 'calm/index.ts': `export default () => 'calm'` })

  async function step(_, storm) {
    const asked = performance.now()
    const { status, text } = await replyTo(fleet.app('calm', '/', once()))
    if (status === 200 && text === 'calm') return DONE
    const isCaddys = status !== 200 && storm.unsettled.some((blow) => blow.startsWith('caddy'))
    ok(isCaddys || performance.now() - asked > HELD_MS, `A visitor got ${status}: ${text}`)
    return `${status} ${text}`
  }
  return { name: 'visits', pauseMs: 100, step }
}
