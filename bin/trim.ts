// Remove the spaces around text, or around each text in a list.

import type { Input, ShapeDetails } from '@/shared/types'
import { eachText } from './lib/items'

export const shape: ShapeDetails = { input: 'text', examples: [{ code: "'  hi ' | trim", value: 'hi' }] }

export default function (text: Input): Input {
  return eachText(text, (one) => one.trim())
}
