// Decides whether a column of text holds numbers, and spells a new number as the column does.

import {
  type DecimalMark,
  fitsMark,
  isMissing,
  needsMark,
  numberOf,
  type Spelling,
  spellingOf,
} from '../../values/number-spelling'
import { versionAmong } from '../../values/versions'

/** `marks` are the decimal marks that fit every cell. `doubtful` is a cell whose value depends on which it is. */
export type NumberColumn = {
  spellings: Map<string, Spelling | null>
  marks: DecimalMark[]
  doubtful?: string
}
/** For a column that only just fails to be numbers, a cell that is in the way. */
export type NearMiss = { obstacle: string }

export const IS_CODE =
  /phone|\btel|mobil|\bfax|zip|post.?code|postal|\bplz|version|release|\bip\b|iban|account|\bid\b|_id|code|sku/i
export const IS_VERSION = /(?<![a-z])(?:version|ver|release)(?![a-z])/i
/** The word comes last, which leaves out counts such as `Phones sold` and `mobile users`. */
export const IS_PHONE =
  /(?:(?<!smart|head|micro|\bi)phone|(?<![a-z])(?:tel|tlf|fax|cell|mobile?|msisdn|whatsapp|handy)|t[eé]l[eé]fono?)\.?(?:[-_ ]?(?:number|nummer|num|no\.?|nr\.?|#|\d))?$/i
const IS_AMOUNT =
  /price|amount|cost|total|sum|balance|debit|credit|fee|paid|spent|rate|betrag|pre?is|prix|\p{Sc}/iu
const IS_COORDINATE = /(?<![a-z])(?:lat|lon|lng|latitude|longitude)(?![a-z])/i
/** What numpy writes. More digits than this are there to be kept. */
const MAX_DIGITS = 19

/** Whether reading it as a number would lose something: the zeros of 007, or the digits of a long ID. */
function isCode(text: string, { before, digits, unit }: Spelling, name: string): boolean {
  if (/^0\d/.test(digits)) return true
  if (digits.length > 15 && /^\d+$/.test(digits) && !Number.isSafeInteger(Number(digits))) return true
  if (digits.length > MAX_DIGITS && digits.replace(/\D/g, '').replace(/^0+|0+$/g, '').length > MAX_DIGITS)
    return true
  if (unit) return false
  const isPhone = before.includes('+') && /^[\d\s]{8,}$/.test(digits)
  const isAddress = /^(?:(?:25[0-5]|2[0-4]\d|1?\d?\d)(?:\.|$)){4}$/.test(digits)
  if (isPhone || isAddress || /^\d\d+e\d+$/i.test(text)) return true
  if (IS_VERSION.test(name) && digits.includes('.')) return true
  return IS_CODE.test(name) && /^\+|^\(|\d\s\d|\de|\..*\./i.test(text)
}

/** A cell that shows the column to hold versions, or may. */
export const versionIn = (name: string, { spellings }: NumberColumn): ReturnType<typeof versionAmong> =>
  IS_AMOUNT.test(name)
    ? undefined
    : versionAmong([...spellings].flatMap(([text, spelling]) => (spelling ? text.trim() : [])))

export function numberColumn(name: string, texts: (string | null)[]): NumberColumn | NearMiss | undefined {
  const spellings = new Map<string, Spelling | null>()
  const obstacles: string[] = []
  const units = new Set<string>()
  let marks: DecimalMark[] = ['.', ',']
  let doubtful: string | undefined
  let numbers = 0
  let misfit = ''
  for (const text of texts) {
    if (text === null) continue
    const known = spellings.get(text)
    if (known) numbers++
    if (known !== undefined) continue
    const spelling = spellingOf(text)
    if (!spelling) {
      if (isMissing(text) || /^\s*[xX]\s*$/.test(text)) spellings.set(text, null)
      else if (obstacles.push(text) > 10 + numbers) return undefined
      continue
    }
    if (isCode(text.trim(), spelling, name)) return undefined
    numbers++
    spellings.set(text, spelling)
    if (spelling.unit || /[1-9]/.test(spelling.digits)) units.add(spelling.unit)
    // Only an exponent or hundreds of digits can make it too large.
    const isLarge = spelling.exponent > 0 || text.length > 300
    const fits = (mark: DecimalMark): boolean =>
      fitsMark(spelling, mark) && (!isLarge || numberOf(spelling, mark) !== undefined)
    if (!marks.every(fits)) marks = marks.filter(fits)
    if (marks.length === 0) misfit ||= text
    if (doubtful === undefined && needsMark(spelling)) doubtful = text
  }
  if (numbers === 0) return undefined
  const isDialled = (spelling: Spelling | null): boolean => !spelling || /^\d{7,}$/.test(spelling.digits)
  if (IS_PHONE.test(name) && [...spellings.values()].every(isDialled)) return undefined
  if (obstacles.length > 0)
    return numbers > 1 && numbers >= obstacles.length ? { obstacle: obstacles[0]! } : undefined
  // Amounts may leave out their currency, but 5 beside 5% could mean either.
  if (!units.has('%')) units.delete('')
  if (units.size > 1)
    return { obstacle: [...spellings].findLast(([, its]) => its?.unit === [...units].findLast(Boolean))![0] }
  if (marks.length === 0) return /^[^.]*\.[^.]*\./.test(misfit) ? undefined : { obstacle: misfit }
  // No latitude is in the thousands, whatever mark the other columns have.
  if (marks.length > 1 && doubtful && IS_COORDINATE.test(name)) marks = [doubtful.includes(',') ? ',' : '.']
  return { spellings, marks, doubtful }
}

/** Makes a function that spells numbers as these cells do. It follows the old cell most of all, if there is one. */
export function numberSpeller(
  texts: string[],
  mark: DecimalMark,
): (value: number | bigint, old?: string) => string {
  const models = texts.flatMap((text) => spellingOf(text) ?? [])
  const placesIn = ({ digits }: Spelling): number => digits.split(mark)[1]?.length ?? 0
  const places = new Set(models.map(placesIn))
  const isAlwaysPadded = !places.delete(0)
  const usualPlaces = places.size === 1 ? [...places][0]! : 0
  const groupMark = new RegExp(`[^\\d${mark}]`)
  const group = models.map(({ digits }) => groupMark.exec(digits)?.[0]).find(Boolean) ?? ''
  const [positive, negative] = [false, true].map((sign) =>
    models.find(({ isNegative }) => isNegative === sign),
  )

  return (value, old = '') => {
    const own = spellingOf(old)
    const isNegative = value < 0
    const model =
      (own?.isNegative === isNegative ? own : isNegative ? negative : positive) ?? own ?? models[0]
    let { before = '', after = '' } = model ?? {}
    if (Boolean(model?.isNegative) !== isNegative) {
      ;[before, after] = [before, after].map((part) => part.replace(/[-−–+()]| ?[CD]R/g, '')) as [
        string,
        string,
      ]
      if (isNegative) before = before.replace(/^\s*/, '$&-')
    }
    let size = String(value).replace('-', isNegative ? '' : '-')
    if (model?.unit === '%') {
      const [digits, exponent] = Number(size).toExponential().split('e')
      size = String(Number(`${digits}e${Number(exponent) + 2}`))
    }
    if (size.includes('e')) return before + size.replace('.', mark) + after
    const [whole = '', given = ''] = size.split('.')
    const fraction = given || isAlwaysPadded || (own && placesIn(own)) ? given.padEnd(usualPlaces, '0') : ''
    return before + whole.replace(/\B(?=(?:\d{3})+$)/g, group) + (fraction && mark + fraction) + after
  }
}
