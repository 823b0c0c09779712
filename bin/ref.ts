// Give a function or a command without calling it.

import type { Fn, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: [{ code: 'shout = ref upcase; shout hi', value: 'HI' }] }

export default function (f: Fn): Fn {
  return f
}
