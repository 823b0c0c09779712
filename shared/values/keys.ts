import { literal } from './print'
import { isRow, type Value } from './value'

/** Text that is the same for equal values, whatever the order of their fields. */
function canonical(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(canonical)}]`
  if (!isRow(value)) return literal(value)
  return `{${Object.keys(value)
    .sort()
    .map((name) => literal(name) + canonical(value[name]!))}}`
}

/** A key for a Map or a Set that is the same for values that are `=`. */
export const keyFor = (value: Value): unknown =>
  typeof value === 'object' || (typeof value === 'string' && value[0] === '\0')
    ? `\0${canonical(value)}`
    : value
