// Show or set the time zone of dates and scheduled jobs. At first it is your browser's.

import type { ShapeDetails } from '@/shared/types'
import { ownerTimeZone, setTimeZone } from '../shared/config/settings'

export const shape: ShapeDetails = {
  examples: ['timezone', { code: 'timezone europe/oslo', value: 'Europe/Oslo' }],
}

export default async function (name?: string): Promise<string> {
  if (name === undefined) return ownerTimeZone()
  // The rest of this line is in the new zone too.
  process.env.TZ = await setTimeZone(name)
  return process.env.TZ
}
