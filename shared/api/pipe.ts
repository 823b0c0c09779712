import { Data } from '../values/marks'

export { extreme } from '../values/extremes'
export { readNumbers } from '../values/number-lists'
export { addUp } from '../values/numbers'
export { cleanText } from '../values/spelled'
export { Stream } from '../values/stream'
export { itemsOf, mapText } from '../values/text'
export { andThen } from '../values/value'

/** Marks a result as data, so that a record with a key such as `html` or `error` stays a record. */
export const data = (value: unknown): Data => new Data(value)
