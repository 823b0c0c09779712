/// <reference lib="dom" />
// Clear the screen. Ctrl-L does too.

import { terminal } from '@/browser'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['clear'] }

export default function (): void {
  terminal.clear()
}
