/// <reference lib="dom" />
// Show the session as this tab knows it.

import { terminal } from '@/browser'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['browser-session'] }

export default function (): object {
  return terminal.session()
}
