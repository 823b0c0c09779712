// Wait.

import { setTimeout } from 'node:timers/promises'
import { Problem } from '@/problem'
import type { ShapeDetails } from '@/shared/types'
import { cancelSignal } from '@/terminal'

export const shape: ShapeDetails = { examples: [{ code: 'sleep 0.01; echo awake', value: 'awake' }] }

/** Timers count milliseconds in 31 bits, which is 24 days. */
const MAX_SECONDS = 2_000_000

export default function (seconds: number): Promise<void> {
  if (seconds < 0 || seconds > MAX_SECONDS)
    throw new Problem(`seconds must be from 0 to ${MAX_SECONDS}, but got ${seconds}`)
  return setTimeout(seconds * 1000, undefined, { signal: cancelSignal() })
}
