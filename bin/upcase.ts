// Turn text into capitals.

import { mapText } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { input: 'text', examples: [{ code: 'upcase ready.', value: 'READY.' }] }

export default function (text: Input): Input {
  return mapText(text, (one) => one.toUpperCase())
}
