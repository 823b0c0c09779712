// Shrimp's values are plain JavaScript values, so commands need no conversion to take or give them.

export type Value = null | boolean | number | bigint | string | RegExp | Value[] | Row | Fn
export type Row = { [field: string]: Value }
/** A Shrimp function or a command. It gives a promise only when it had to wait. */
export type Fn = (...args: Value[]) => Eventually<Value>
export type Eventually<T> = T | Promise<T>

export type TypeName = 'nil' | 'boolean' | 'number' | 'string' | 'regex' | 'list' | 'record' | 'function'

export function typeOf(value: Value): TypeName {
  const type = typeof value
  if (type === 'bigint') return 'number'
  if (type !== 'object') return type as TypeName
  if (value === null) return 'nil'
  return Array.isArray(value) ? 'list' : value instanceof RegExp ? 'regex' : 'record'
}

export const isRow = (value: unknown): value is Row =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RegExp)

export const isNumeric = (value: unknown): value is number | bigint =>
  typeof value === 'number' || typeof value === 'bigint'

export const isTruthy = (value: Value): boolean => value !== false && value !== null

/** A record's own field, so that `constructor` and `__proto__` are names like any other. */
export const fieldOf = (row: Row, name: string): Value | undefined =>
  Object.hasOwn(row, name) ? row[name] : undefined

/** A record's field or a list's item. */
export function partOf(value: Value, key: string | number): Value | undefined {
  if (Array.isArray(value)) return /^-?\d+$/.test(String(key)) ? value.at(Number(key)) : undefined
  return isRow(value) ? fieldOf(value, String(key)) : undefined
}

export function setField(row: Row, name: string, value: Value): void {
  if (name !== '__proto__') row[name] = value
  else Object.defineProperty(row, name, { value, enumerable: true, writable: true, configurable: true })
}

const isIndexLike = (name: string): boolean => /^(?:0|[1-9]\d{0,9})$/.test(name)

/** Makes records with these fields, in this order: JavaScript alone would put a column named 2024 first. */
export function rowMaker(names: readonly string[]): (values: readonly Value[]) => Row {
  const order = names.some(isIndexLike) ? new Set<string | symbol>(names) : undefined
  const keepOrder: ProxyHandler<Row> | undefined = order && {
    ownKeys: (row) =>
      [...new Set([...order, ...Reflect.ownKeys(row)])].filter((name) => Object.hasOwn(row, name)),
  }
  return (values) => {
    const row: Row = {}
    for (let i = 0; i < names.length; i++) setField(row, names[i]!, values[i] ?? null)
    return keepOrder ? new Proxy(row, keepOrder) : row
  }
}

export const makeRow = (entries: readonly (readonly [string, Value])[]): Row =>
  rowMaker(entries.map(([name]) => name))(entries.map(([, value]) => value))

/** Every field name in a table, in order of first appearance. */
export function columnsOf(rows: readonly Value[]): string[] {
  const names = new Set<string>()
  for (const row of rows) if (isRow(row)) for (const name of Object.keys(row)) names.add(name)
  return [...names]
}

export function equal(a: Value, b: Value): boolean {
  if (a === b) return true
  if (typeof a === 'bigint' || typeof b === 'bigint') return isNumeric(a) && isNumeric(b) && a <= b && a >= b
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((item, i) => equal(item, b[i]!))
  if (a instanceof RegExp) return b instanceof RegExp && String(a) === String(b)
  if (!isRow(b)) return false
  const names = Object.keys(a)
  return (
    names.length === Object.keys(b).length && names.every((n) => Object.hasOwn(b, n) && equal(a[n]!, b[n]!))
  )
}

/** Turns a bigint into a number if that is exact, so that each integer has one representation. */
export const narrow = (big: bigint): number | bigint =>
  Number.isSafeInteger(Number(big)) ? Number(big) : big

/** Reads a number, keeping every digit of a large integer. */
export const numberFrom = (text: string): number | bigint =>
  text.length > 15 && /^[-+]?\d+$/.test(text) ? narrow(BigInt(text)) : Number(text)

/** Like `.then`, but synchronous for a plain value. Avoiding promises is what keeps pipes fast. */
export const andThen = <T, U>(value: Eventually<T>, next: (value: T) => Eventually<U>): Eventually<U> =>
  value instanceof Promise ? value.then(next) : next(value)
