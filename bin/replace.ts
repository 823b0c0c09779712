// Replace every match of a text or a regex.
// After a regex, "$1" in the new text is its first group.

import { cleanText, mapText } from '@/pipe'
import type { Input, ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = {
  input: 'text',
  examples: [
    { code: "'a.b.c' | replace . /", value: 'a/b/c' },
    { code: `'Lovelace, Ada' | replace //(.+), (.+)// "$2 $1"`, value: 'Ada Lovelace' },
  ],
}

export default function (text: Input, old: string | RegExp, new_: string): Input {
  // Removing a symbol, or making it a point or a minus, is how a pipe cleans amounts.
  const map = /^[-. ]?$/.test(new_) ? cleanText : mapText
  if (typeof old === 'string') return map(text, (one) => one.replaceAll(old, () => new_))
  const everywhere = new RegExp(old, `${old.flags.replace(/[gy]/g, '')}g`)
  return map(text, (one) => one.replace(everywhere, new_))
}
