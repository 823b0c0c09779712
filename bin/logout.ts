/// <reference lib="dom" />
// Log this browser out, in all its tabs.

import { terminal } from '@/browser'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['logout'] }

export default function (): Promise<void> {
  return terminal.logout()
}
