// Turn text into a number, as people write one: 1,200.50, 1.200,50 €, (5.00) or 5%.
// Empty text and markers such as n/a give nil. In a list, the other items tell what the comma in 1,200 means.

import { readNumbers } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'text',
  params: { decimal: { description: 'the decimal mark, where the text does not show it' } },
  examples: [
    { code: "['007' ' 1.5' '(2.00)' '5%' 'n/a'] | number", value: [7, 1.5, -2, 0.05, null] },
    { code: "['1.200' '3,50'] | number", value: [1200, 3.5] },
  ],
}

export default function (text: Input, decimal?: '.' | ','): Input {
  return readNumbers(text, decimal)
}
