// Sizes and durations, such as 1kb and 3d. They are words, which stand for bytes and seconds beside a number.

const BYTES = new Map(
  [...'kmgt'].flatMap((prefix, i): [string, number][] => [
    [`${prefix}b`, 1000 ** (i + 1)],
    [`${prefix}ib`, 1024 ** (i + 1)],
  ]),
).set('b', 1)
const SECONDS = new Map(Object.entries({ ms: 0.001, s: 1, m: 60, min: 60, h: 3600, d: 86_400, w: 604_800 }))

/** A duration's parts, as `[[1, 'h'], [30, 'm']]`. Months and years, which have no fixed length, are units too. */
export function durationParts(text: string): [count: number, unit: string][] | undefined {
  if (!/^[-+]?(?:\d+(?:\.\d+)?(?:ms|min|mo|[smhdwy]))+$/.test(text)) return undefined
  const sign = text[0] === '-' ? -1 : 1
  return [...text.matchAll(/([\d.]+)([a-z]+)/g)].map(([, count, unit]) => [sign * Number(count), unit!])
}

export function secondsOf(parts: [count: number, unit: string][]): number | undefined {
  if (!parts.every(([, unit]) => SECONDS.has(unit))) return undefined
  return Number(parts.reduce((sum, [count, unit]) => sum + count * SECONDS.get(unit)!, 0).toPrecision(15))
}

export function bytesOf(text: string): number | undefined {
  const [, count, unit = ''] = /^(\d+(?:\.\d+)?)([a-z]+)$/i.exec(text) ?? []
  const bytes = BYTES.get(unit.toLowerCase())
  return bytes && Math.round(Number(count) * bytes)
}

/** The bytes or seconds that a value spells, if it is such a word. */
export function quantityOf(value: unknown): number | undefined {
  if (typeof value !== 'string') return undefined
  const parts = durationParts(value)
  return parts ? secondsOf(parts) : bytesOf(value)
}
