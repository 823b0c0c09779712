// Split text at a separator, which may be a regex. An empty one gives the characters.

import { mapText } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'text',
  examples: [{ code: "'a,b,c' | split ,", value: ['a', 'b', 'c'] }],
}

export default function (text: Input, separator: string | RegExp): Input {
  return mapText(text, (whole) =>
    separator === '' ? [...whole] : whole.split(separator).map((part) => part ?? null),
  )
}
