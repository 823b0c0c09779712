// Name a value's type: nil, boolean, number, string, regex, list, record or function.

import type { ShapeDetails, Value } from '@/shared/types'
import { typeOf } from '@/values'

export const shape: ShapeDetails = { input: 'value', examples: [{ code: 'type [1 2]', value: 'list' }] }

export default function (value: Value): string {
  return typeOf(value)
}
