// Turn text into a number. Empty text gives nil.

import { mapText } from '@/pipe'
import { Problem } from '@/problem'
import type { Input, ShapeDetails } from '@/shared/types'
import { parseNumber } from '@/values'

export const shape: ShapeDetails = {
  input: 'text',
  examples: [{ code: "['007' ' 1.5'] | number", value: [7, 1.5] }],
}

export default function (text: Input): Input {
  return mapText(text, (one) => {
    const digits = one.trim()
    if (!digits) return null
    const number = parseNumber(digits)
    if (number === undefined) throw new Problem(`"${digits.slice(0, 40)}" is not a number`)
    return number
  })
}
