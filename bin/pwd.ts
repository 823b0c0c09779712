// Give the current folder.

import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: [{ code: 'cd /; pwd', value: '/' }] }

export default function (): string {
  return process.cwd()
}
