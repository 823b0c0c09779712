// Turn text into a number. Empty text gives nil.

import type { Input, ShapeDetails } from '@/shared/types'
import { numberFrom } from '../shared/values/value'
import { eachText } from './lib/items'

export const shape: ShapeDetails = {
  input: 'text',
  examples: [{ code: "['007' ' 1.5'] | number", value: [7, 1.5] }],
}

export default function (text: Input): Input {
  return eachText(text, (one) => {
    const digits = one.trim()
    if (!digits) return null
    const number = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(digits) && numberFrom(digits)
    if (number === false || number === Infinity || number === -Infinity)
      throw `"${digits.slice(0, 40)}" is not a number`
    return number
  })
}
