// Give the date and time here, as ISO 8601 text.

import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  examples: [{ code: 'date' }, { code: 'today = date | split T | first' }],
}

export default function (): string {
  const now = new Date()
  const east = -now.getTimezoneOffset()
  const local = new Date(now.getTime() + east * 60_000).toISOString().slice(0, 19)
  return `${local}${east < 0 ? '-' : '+'}${new Date(Math.abs(east) * 60_000).toISOString().slice(11, 16)}`
}
