// Run a Shrimp file here, so that its variables and functions stay.

import type { Path, ShapeDetails } from '@/shared/types'
import { Sourced } from '../shared/shell/sourced'

export const shape: ShapeDetails = {
  examples: [
    {
      code: 'source tools.shrimp; double 4',
      files: { 'tools.shrimp': 'double = fn n: n * 2 end' },
      value: 8,
    },
  ],
}

export default function (path: Path): Sourced {
  return new Sourced(path)
}
