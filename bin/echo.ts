// Give the arguments as one string, joined by spaces.

import type { Printable, ShapeDetails } from '@/shared/types'
import { markEcho } from '../shared/values/marks'

export const shape: ShapeDetails = {
  params: { noNewline: { short: 'n', description: 'let what is shown next go on the same line' } },
  examples: [
    { code: 'echo hello world', value: 'hello world' },
    { code: 'echo 2 + 2 is (2 + 2)', value: '2 + 2 is 4' },
  ],
}

export default function (noNewline = false, ...text: Printable[]): string {
  return markEcho(text.join(' '), !noNewline)
}
