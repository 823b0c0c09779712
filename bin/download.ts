/// <reference lib="dom" />
// Save a file on the device that you are using. To upload one, drop it on the page.

import { terminal } from '@/browser'
import type { Path, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['download notes.txt'] }

export default function (path: Path): Promise<void> {
  return terminal.download(path)
}
