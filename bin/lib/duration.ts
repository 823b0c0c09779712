import { Problem } from '../../shared/base/problem'

const UNITS: [RegExp, number][] = [
  [/^s(?:ec(?:ond)?s?)?$/, 1000],
  [/^m(?:in(?:ute)?s?)?$/, 60_000],
  [/^h(?:(?:ou)?rs?)?$/, 3_600_000],
  [/^d(?:ays?)?$/, 86_400_000],
  [/^w(?:eeks?)?$/, 604_800_000],
]
const TEN_YEARS = 3650 * 86_400_000

/** Milliseconds, from text such as `2h` or `1h30m`. */
export function readDuration(text: string): number {
  const parts = text
    .toLowerCase()
    .replaceAll(' ', '')
    .split(/(?<=[a-z])(?=\d)/)
  const total = parts.reduce((sum, part) => {
    const [, count, unit = ''] = /^(\d+(?:\.\d+)?)([a-z]+)$/.exec(part) ?? []
    return sum + Number(count) * Number(UNITS.find(([name]) => name.test(unit))?.[1])
  }, 0)
  if (total >= 1000 && total <= TEN_YEARS) return total
  throw new Problem(
    `"${text}" is not a length of time from a second to ten years`,
    'Write it as 30m, 2h, 7d or 1h30m.',
  )
}
