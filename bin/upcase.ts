// Turn text into capitals.

import type { Input, ShapeDetails } from '@/shared/types'
import { eachText } from './lib/items'

export const shape: ShapeDetails = { input: 'text', examples: [{ code: 'upcase ready.', value: 'READY.' }] }

export default function (text: Input): Input {
  return eachText(text, (one) => one.toUpperCase())
}
