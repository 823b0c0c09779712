// The rows of a sprite or a map, read from a string's source as `sprite` and `TileMap` read its value.
// Writing keeps the indentation, and every row that has not changed.

export type Grid = string[][]

/** `end` is the line break after it, which may be written `\n`. */
type Line = { raw: string; text: string; end: string }

function linesOf(raw: string): Line[] | undefined {
  const lines: Line[] = [{ raw: '', text: '', end: '' }]
  for (const [written, escaped] of raw.matchAll(/\\(.)|./gsu)) {
    const line = lines.at(-1)!
    if (written === '\n' || escaped === 'n') {
      line.end = written
      lines.push({ raw: '', text: '', end: '' })
    } else if (escaped && !'\\\'"`$'.includes(escaped)) return undefined
    else {
      line.raw += written
      line.text += escaped ?? written
    }
  }
  return lines
}

/** A string's value. Nothing if it has an escape that is not known here, such as `\u2588`. */
export const textOf = (raw: string): string | undefined =>
  linesOf(raw)
    ?.map(({ text }) => text)
    .join('\n')

function layoutOf(lines: Line[]): { first: number; last: number; indent: string; grid: Grid } {
  const hasInk = ({ text }: Line): boolean => /\S/.test(text)
  const [first, last] = [Math.max(0, lines.findIndex(hasInk)), Math.max(0, lines.findLastIndex(hasInk))]
  const indents = lines.filter(hasInk).map(({ text }) => /^\s*/.exec(text)![0])
  const indent = indents.sort((a, b) => a.length - b.length)[0] ?? ''
  const rows = lines.slice(first, last + 1).map(({ text }) => text.slice(indent.length))
  return { first, last, indent, grid: rows.map((row, y) => [...(y === last - first ? row.trimEnd() : row)]) }
}

export function readGrid(raw: string): Grid | undefined {
  const lines = linesOf(raw)
  return lines && layoutOf(lines).grid
}

/** Nothing if the text would be read as another grid, as when its first row or column is all spaces. */
export function writeGrid(raw: string, quote: string, grid: Grid): string | undefined {
  const lines = linesOf(raw)!
  const { first, last, indent, grid: old } = layoutOf(lines)
  const whole = (some: Line[]): string => some.map((line) => line.raw + line.end).join('')
  const rows = grid.map((row, y) => {
    const text = row.join('')
    if (text === old[y]?.join('')) return lines[first + y]!.raw
    const escaped = text.replaceAll('\\', '\\\\').replaceAll(quote, `\\${quote}`)
    return indent + (quote === '`' ? escaped.replace(/\$(?=\{)/g, '\\$&') : escaped)
  })
  const lineBreak = lines[0]!.end || (quote === '`' ? '\n' : '\\n')
  const written =
    whole(lines.slice(0, first)) + rows.join(lineBreak) + lines[last]!.end + whole(lines.slice(last + 1))
  const picture = (rows: Grid): string => rows.map((row) => row.join('').trimEnd()).join('\n')
  return picture(readGrid(written)!) === picture(grid) ? written : undefined
}
