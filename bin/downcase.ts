// Turn text into small letters.

import type { Input, ShapeDetails } from '@/shared/types'
import { eachText } from './lib/items'

export const shape: ShapeDetails = {
  input: 'text',
  examples: [{ code: '[A B] | downcase', value: ['a', 'b'] }],
}

export default function (text: Input): Input {
  return eachText(text, (one) => one.toLowerCase())
}
