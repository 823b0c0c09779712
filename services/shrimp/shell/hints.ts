// The common cases of the busiest natives, as JavaScript for compiled code. Written at each place of use, a field
// read meets only that place's records, which is what lets the JIT make it a single load.

import { MAX_TEXT_LENGTH } from '../../../shared/values/arithmetic'
import { echoEndsLine, forgetMarks } from '../../../shared/values/marks'
import type { Hints, NameOf } from '../reef/hints'

/** More parts could pass JavaScript's own limit on a string before ours is checked. */
const MAX_INLINE_PARTS = 8

/** A test that `holder` has this field or item, which leaves it in `t`. */
function hasPart(holder: string, key: string, nameOf: NameOf): string {
  if (/^(?:0|[1-9]\d{0,8})$/.test(key))
    return `Array.isArray(${holder}) && (t = ${holder}[${Number(key)}]) !== undefined`
  if (key in Object.prototype) return 'false'
  const isRecord = `${holder} !== null && Object.getPrototypeOf(${holder}) === Object.prototype`
  return `${isRecord} && (t = ${holder}[${nameOf(key)}]) !== undefined`
}

/** `a.b.c`, where every field is there. */
const path: Hints['inline'] = ([base, fields], nameOf) => {
  const keys = fields?.value
  if (!Array.isArray(keys) || keys.length === 0) return undefined
  const steps = keys.map((key, i) => hasPart(i === 0 ? base!.code : 't', String(key), nameOf))
  return `(${steps.join(' && ')} ? t : undefined)`
}

const text: Hints['inline'] = (parts) => {
  if (parts.length > MAX_INLINE_PARTS) return undefined
  const tests = parts
    .filter(({ value }) => typeof value !== 'string')
    .map(({ code }) => `(typeof ${code} === 'string' || Number.isSafeInteger(${code})) && `)
  const joined = ["''", ...parts.map(({ code }) => code)].join(' + ')
  return `(${tests.join('')}(t = ${joined}).length <= ${MAX_TEXT_LENGTH} ? t : undefined)`
}

const column: Hints['inline'] = ([row, , name], nameOf) =>
  typeof name?.value === 'string' && !/^\d/.test(name.value)
    ? `(${hasPart(row!.code, name.value, nameOf)} ? t : undefined)`
    : undefined

/** Only an object can be a stream, which `use` must collect. */
const use: Hints['inline'] = ([result], nameOf) =>
  `(typeof ${result!.code} !== 'object' ? (${nameOf(forgetMarks)}(), ${result!.code}) : undefined)`

export const HINTS: Record<string, Hints> = {
  field: { inline: path, takesGrowing: true },
  fieldOrWord: { inline: path },
  fieldOrSuffix: { inline: path },
  fieldThenText: { inline: path },
  text: { inline: text },
  column: { inline: column },
  use: { inline: use, takesGrowing: true },
  forgetMarks: { inline: (_, nameOf) => `(${nameOf(forgetMarks)}(), null)` },
  takeEchoMark: {
    inline: ([value], nameOf) => `(${nameOf(echoEndsLine)}(${value!.code}) ?? null)`,
    takesGrowing: true,
  },
  putEchoMark: {
    inline: ([value, mark]) => `(${mark!.code} === null ? ${value!.code} : undefined)`,
    takesGrowing: true,
  },
  result: { takesGrowing: true },
  showIfResult: { takesGrowing: true },
}
