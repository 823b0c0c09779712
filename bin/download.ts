/// <reference lib="dom" />
// Save a file or a folder on the device that you are using.
// A folder arrives as a .tar.gz.

import { terminal } from '@/browser'
import type { Path, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['download notes.txt', 'download pub'] }

export default function (path: Path): Promise<void> {
  return terminal.download(path)
}
