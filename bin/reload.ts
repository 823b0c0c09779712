/// <reference lib="dom" />
// Load the page again. The session carries on.

import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['reload'] }

export default function (): void {
  location.reload()
}
