/// <reference lib="dom" />
// Choose files on the device that you are using, and copy them to the current folder.
// Dropping files or folders on the page does the same.

import { terminal } from '@/browser'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  params: { folder: { short: 'r', description: 'choose a whole folder' } },
  examples: ['upload', 'upload --folder'],
}

export default function (folder = false): void {
  terminal.upload({ folder })
}
