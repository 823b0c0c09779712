// Remove the spaces around text, or around each text in a list.

import { cleanText } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { input: 'text', examples: [{ code: "'  hi ' | trim", value: 'hi' }] }

export default function (text: Input): Input {
  return cleanText(text, (one) => one.trim())
}
