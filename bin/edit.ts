/// <reference lib="dom" />
// Edit a file, or start a new one. Ctrl-S saves, Ctrl-F searches and Escape leaves.

import { terminal } from '@/browser'
import type { Path, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['edit index.tsx', 'edit bin/greet.ts'] }

export default function (path: Path): Promise<void> {
  return terminal.edit(path)
}
