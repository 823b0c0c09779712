// Call a function for each item, and give nil.

import { andThen, type Stream } from '@/pipe'
import type { Fn, ShapeDetails } from '@/shared/types'
import { printResult } from '@/terminal'

export const shape: ShapeDetails = {
  input: 'items',
  examples: [{ code: '[a b] | each fn name: touch name end; ls | get name', value: ['a', 'b'] }],
}

export default function (items: Stream, f: Fn): Promise<void> {
  return items.each((item) => andThen(f(item), printResult))
}
