// Numbers as people write them: 1,200.50, 1.200,50 €, (5.00), 5%, .6 and 1e3.

import { numberFrom } from './value'

export type DecimalMark = '.' | ','

/** A number's text, taken apart. What the marks in `digits` mean is for the whole column to decide. */
export type Spelling = {
  before: string
  digits: string
  after: string
  exponent: number
  isNegative: boolean
  /** A currency, `%`, or nothing. */
  unit: string
  /** Whether `digits` make sense with a decimal point, and with a decimal comma. */
  fitsPoint: boolean
  fitsComma: boolean
}

const CODES =
  'USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BGN|TRY|RUB|UAH|INR|CNY|RMB|HKD|SGD|KRW|BRL|MXN|ZAR'
const UNIT = new RegExp(
  `(?:US|CA|AU|NZ|HK|[ACRS])?\\p{Sc}|%|${CODES}|[Kk]r\\.?|zł|Kč|Ft|Fr\\.|Rs\\.?|руб\\.?|円|元`,
  'u',
)
const PARTS =
  /^([^\d]{0,12}?)((?:\d[\d.,'’ \u00a0\u202f\u2009]*)?\d\.?|[.,]\d+)(?:[eE]([-+]?\d{1,3}))?(\D{0,12})$/
/** What may stand around the digits once the unit is gone, and whether it makes them negative. */
const SIGNS = new Map([
  ...['#', '+#', '#+', '#CR'].map((sign) => [sign, false] as const),
  ...['-#', '−#', '–#', '#-', '#−', '(#)', '#DR'].map((sign) => [sign, true] as const),
])
const FULL_WIDTH = /[０-９]/
/** Longer text is no formatted number, and is not worth a search. */
const MAX_SPELLING = 400

// Thousands come in threes, or in India in twos and then a three.
const FITS = {
  '.': /^(?:\d*|[1-9]\d{0,2}[,'’\s](?:\d{3}[,'’\s])*\d{3}|[1-9]\d?,(?:\d\d,)+\d{3})(?:\.\d*)?$/,
  ',': /^(?:\d*|[1-9]\d{0,2}[.'’\s](?:\d{3}[.'’\s])*\d{3})(?:,\d+)?$/,
}

type Surround = { unit: string; isNegative: boolean | undefined }
/** A column has only a few ways to surround its digits, so the last few are kept. */
const surrounds = new Map<string, Surround>()
const MAX_SURROUNDS = 100

function surroundOf(around: string): Surround {
  const known = surrounds.get(around)
  if (known) return known
  const unit = UNIT.exec(around)?.[0] ?? ''
  const surround = { unit, isNegative: SIGNS.get(around.replace(unit, '').replace(/\s/g, '')) }
  if (surrounds.size >= MAX_SURROUNDS) surrounds.clear()
  surrounds.set(around, surround)
  return surround
}

export function spellingOf(text: string): Spelling | undefined {
  const parts =
    text.length <= MAX_SPELLING && PARTS.exec((FULL_WIDTH.test(text) ? text.normalize('NFKC') : text).trim())
  if (!parts) return undefined
  const { 1: before = '', 2: digits = '', 3: exponent, 4: after = '' } = parts
  // In 5.- and 5,- the dash stands for no cents, and is no minus.
  const cents = (digits.endsWith('.') ? /^[-–—]+/ : /^,[-–—]+/).exec(after)?.[0] ?? ''
  const { unit, isNegative } = surroundOf(`${before}#${after.slice(cents.length)}`)
  if (isNegative === undefined) return undefined
  const fitsPoint = cents[0] !== ',' && FITS['.'].test(digits)
  const fitsComma = FITS[','].test(digits)
  return {
    before,
    digits,
    after: after.slice(cents.length),
    exponent: exponent ? Number(exponent) : 0,
    isNegative,
    unit,
    fitsPoint,
    fitsComma,
  }
}

export const fitsMark = (spelling: Spelling, mark: DecimalMark): boolean =>
  mark === '.' ? spelling.fitsPoint : spelling.fitsComma

/** The only decimal mark that a spelling can have. Both 12 and 1,200 could have either. */
export function markOf(spelling: Spelling): DecimalMark | undefined {
  const point = fitsMark(spelling, '.')
  return point === fitsMark(spelling, ',') ? undefined : point ? '.' : ','
}

/** Whether its value depends on the decimal mark, as that of 1,200 does. */
export const needsMark = (spelling: Spelling): boolean => !markOf(spelling) && /[.,]/.test(spelling.digits)

export function numberOf(spelling: Spelling, mark: DecimalMark): number | bigint | undefined {
  if (!fitsMark(spelling, mark)) return undefined
  const { digits, isNegative, unit } = spelling
  const plain = mark === '.' ? digits.replace(/[^\d.]/g, '') : digits.replace(/[^\d,]/g, '').replace(',', '.')
  // Moving the point in the text keeps 1.1% at 0.011, which dividing would not.
  const exponent = spelling.exponent - (unit === '%' ? 2 : 0)
  const number = numberFrom(`${isNegative ? '-' : ''}${plain}${exponent ? `e${exponent}` : ''}`)
  return number === Infinity || number === -Infinity ? undefined : number || 0
}

const MISSING =
  /^(?:|n\/?a|n\.[ad]\.?|n\/d|nan|null|nil|none|missing|k\.a\.|\\N|[-–—−.…*?:]{1,6}|#(?:N\/A|DIV\/0!|VALUE!|REF!|NUM!|NULL!)|\[[a-z]\]|\((?:[a-z]|na)\))$/i

/** Whether it is empty, or one of the markers that tables have in place of a number, such as n/a. */
export const isMissing = (text: string): boolean => MISSING.test(text.trim())

/** The decimal mark that this item proves its column to have, if it does. */
export function markShownBy(item: unknown): DecimalMark | undefined {
  const spelling = typeof item === 'string' ? spellingOf(item) : undefined
  return spelling && markOf(spelling)
}

/** The number that a text spells, or undefined. `mark` settles a text such as 1,200. */
function readNumber(text: string, mark: DecimalMark = '.'): number | bigint | undefined {
  if (/^[-+]?\d+$/.test(text)) return numberFrom(text)
  const spelling = spellingOf(text)
  return spelling && numberOf(spelling, markOf(spelling) ?? mark)
}

/** Makes a reader for the texts among these items, which together decide the decimal mark. A marker gives nil. */
export function numberReader(
  items: readonly unknown[],
): (text: string) => number | bigint | null | undefined {
  const mark = markShownBy(items.find(markShownBy))
  return (text) => (isMissing(text) ? null : readNumber(text, mark))
}

/** The number that one text spells, as the `number` command reads it, or undefined if it spells none. */
export const parseNumber = (text: string): number | bigint | undefined => readNumber(text)
