// Shrimp's rules for single values, so that a command treats them as the language does.

export { order as compare } from '../values/arithmetic'
export { checkRow } from '../values/columns'
export { keyFor } from '../values/keys'
export { numberReader, parseNumber } from '../values/number-spelling'
export { checkCount, checkNumber } from '../values/numbers'
export { describe, toText } from '../values/print'
export { isOneRow as isRow } from '../values/text'
export { orderable } from '../values/text-order'
export { isNumeric, makeRow, typeOf } from '../values/value'
