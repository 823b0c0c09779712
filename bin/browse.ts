/// <reference lib="dom" />
// Open a page inside the terminal: an address, an app's name, or by default the project's webapp.

import { terminal } from '@/browser'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['browse', 'browse example.com'] }

export default function (url?: string): Promise<void> {
  return terminal.browse(url)
}
