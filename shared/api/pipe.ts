import { Data } from '../values/marks'

export { Stream } from '../values/stream'

/** Marks a result as data, so that a record with a key such as `html` or `error` stays a record. */
export const data = (value: unknown): Data => new Data(value)
