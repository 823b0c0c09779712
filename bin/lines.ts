// Split text into its lines.

import type { Stream } from '@/pipe'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'text',
  examples: [{ code: 'cat list.txt | lines | length', files: { 'list.txt': 'milk\r\neggs\r\n' }, value: 2 }],
}

// The shell splits piped text into lines for any Stream parameter, so there is nothing left to do.
export default function (text: Stream): Stream {
  return text
}
