// In a table of only text, no number shows which row is the header, so the words themselves must.

import { type Cells, filled, kindOf, textsOf } from './cells'

const WORDS = new Set(
  `account address amount answer artist author category city class code color colour comment company country
  county customer date day department description email employee file first gender genre group host id item
  key kind label language last link location login mail message name note number owner password path phone
  place price product question region role sku source state status street subject surname tag target task
  team term text time title town type url user username value word zip
  adresse ciudad datum navn naam namn nom nombre nome ort prénom stadt ville vorname`.split(/\s+/),
)

/** How many rows under a header are compared with it. */
const SAMPLE_ROWS = 20

/** Whether it has a word that often names a column. A label such as `Name:` belongs to a preamble. */
export const isHeading = (text: string): boolean =>
  /^[\p{L}\s_-]{2,30}$/u.test(text) &&
  text
    .split(/[\s_-]|(?<=\p{Ll})(?=\p{Lu})/u)
    .some((word) => WORDS.has(word.toLowerCase().replace(/(?<=[^su])s$/, '')))

/** Whether most of a row's cells are such words. */
export function soundsLikeHeader(cells: Cells, row: number): boolean {
  const texts = filled(textsOf(cells, row))
  return texts.filter(isHeading).length * 2 > texts.length
}

function rowsUnder(cells: Cells, row: number): string[][] {
  const rows = Array.from({ length: Math.min(SAMPLE_ROWS, cells.count - row - 1) }, (_, i) => row + 1 + i)
  return rows.filter((under) => !cells.isBlank(under)).map((under) => textsOf(cells, under))
}

/** Whether one of a row's cells comes again in its column, as a value does and a name does not. */
export function recurs(cells: Cells, row: number): boolean {
  const texts = textsOf(cells, row)
  return rowsUnder(cells, row).some((under) => texts.some((text, i) => text !== '' && under[i] === text))
}

const ADDRESS = /^(?:https?:\/\/\S+|[^\s@]+@[^\s@]+\.\w+)$/

/** Whether a row has an email or web address above another. */
export const hasAddress = (cells: Cells, row: number): boolean =>
  textsOf(cells, row).some(
    (text, i) => ADDRESS.test(text) && row + 1 < cells.count && ADDRESS.test(cells.text(row + 1, i).trim()),
  )

const caseOf = (text: string): string =>
  /^\P{Ll}+$/u.test(text) ? 'upper' : /^\p{Lu}/u.test(text) ? 'title' : 'lower'

/** What to tell the person, if the row that was taken for the header of a table of text may be none. */
export function doubtAbout(cells: Cells, row: number): string | undefined {
  const texts = textsOf(cells, row)
  const rows = rowsUnder(cells, row)
  const isText = (text: string): boolean => ['text', 'none'].includes(kindOf(text))
  if (
    rows.length > 1 &&
    [texts, ...rows].every((its) => filled(its).length === 1) &&
    texts[0]!.includes(' ')
  ) {
    const [next = ''] = rows[0]!
    if ((cells.isBlank(row + 1) && !cells.isMeant(row + 1)) || (isHeading(next) && !next.includes(' ')))
      return `If it is a title, add skip=${cells.line(row)}.`
  }
  if (rows.length === 0 || soundsLikeHeader(cells, row) || !rows.every((under) => under.every(isText)))
    return undefined
  const hasHeading = texts.some(isHeading)
  for (let next = row + 1; next < Math.min(row + 4, cells.count - 1); next++)
    if (filled(textsOf(cells, next)).length > 1 && soundsLikeHeader(cells, next))
      return `If the header is at line ${cells.line(next)}, add skip=${cells.line(next) - 1}.`
  const isAlike = texts.every(
    (text, i) =>
      text.length > 1 &&
      !text.includes('_') &&
      rows.every((under) => !under[i] || caseOf(under[i]) === caseOf(text)),
  )
  const isCapitalised = texts.some((text) => caseOf(text) !== 'lower')
  return !hasHeading && (recurs(cells, row) || (isAlike && isCapitalised && rows.length > 1))
    ? 'If it is data, add header=false. If not, header=true says so.'
    : undefined
}
