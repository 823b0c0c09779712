/// <reference lib="dom" />
// Edit a file, or start a new one. FILE:LINE opens it at that line.
// Ctrl-S saves, Ctrl-P opens another file, F1 lists all the keys and Escape leaves.

import { terminal } from '@/browser'
import type { Path, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['edit index.tsx', 'edit bin/greet.ts', 'edit index.tsx:12'] }

export default function (path: Path): Promise<void> {
  return terminal.edit(path)
}
