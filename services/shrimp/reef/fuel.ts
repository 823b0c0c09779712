// Reading the clock is slow, so the VM counts its work, and looks only when the count runs out.

import { isPauseDue } from '../../../shared/values/pace'

const FUEL = 2000

/** A compiled call or loop turn costs 1. Work of unknown length, such as joining lists, costs the most. */
export const COST = { step: 20, native: 40, slowWork: 100 }

export const meter = { fuel: FUEL }

/** For when the fuel has run out. If no pause is due yet, it fills up again. */
export function mustPause(): boolean {
  if (isPauseDue()) return true
  meter.fuel = FUEL
  return false
}
