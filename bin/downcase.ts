// Turn text into small letters.

import { mapText } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'text',
  examples: [{ code: '[A B] | downcase', value: ['a', 'b'] }],
}

export default function (text: Input): Input {
  return mapText(text, (one) => one.toLowerCase())
}
