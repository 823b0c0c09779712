// Replace every match of a text or a regex.
// After a regex, "$1" in the new text is its first group.

import type { Input, ShapeDetails } from '@/shared/types'
import { eachText, stateless } from './lib/items'

export const shape: ShapeDetails = {
  input: 'text',
  examples: [
    { code: "'a.b.c' | replace . /", value: 'a/b/c' },
    { code: `'Lovelace, Ada' | replace //(.+), (.+)// "$2 $1"`, value: 'Ada Lovelace' },
  ],
}

export default function (text: Input, old: string | RegExp, new_: string): Input {
  return eachText(text, (one) =>
    typeof old === 'string' ? one.replaceAll(old, () => new_) : one.replace(stateless(old, 'g'), new_),
  )
}
