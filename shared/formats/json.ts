import { type Node, type ParseError, parseTree, printParseErrorCode, visit } from 'jsonc-parser'
import { Problem } from '../base/problem'
import { checkDepth, toJson, tooDeep } from '../values/convert'
import { splitLines } from '../values/text'
import { makeRow, numberFrom, type Value } from '../values/value'
import { type Entry, equalInOrder, rewrite, type Span, type Syntax } from './edit/brackets'
import { isRelated, pairItems } from './edit/pairs'
import { spliced, withPlainLines } from './edit/text'
import { type Format, FormatProblem, lineAt, type Reading } from './format'

function parseStrictly(text: string): Value {
  const keepDigits = (_: string, value: unknown, context?: { source?: string }): unknown =>
    typeof value === 'number' ? numberFrom(context!.source!) : value
  return /\d{16}/.test(text) ? JSON.parse(text, keepDigits) : JSON.parse(text)
}

function valueOfNode(node: Node, text: string): Value {
  const children = node.children ?? []
  if (node.type === 'array') return children.map((item) => valueOfNode(item, text))
  if (node.type === 'object')
    return makeRow(children.map(({ children: pair }) => [pair![0]!.value, valueOfNode(pair![1]!, text)]))
  return node.type === 'number' ? numberFrom(text.slice(node.offset, node.offset + node.length)) : node.value
}

/** Slower, but it takes comments and trailing commas, and says where a mistake is. */
function parseLeniently(text: string, firstLine: number): Value {
  const errors: ParseError[] = []
  const tree = parseTree(text, errors, { allowTrailingComma: true })
  if (!errors[0]) return valueOfNode(tree!, text)
  const { error, offset, length } = errors[0]
  const cause = printParseErrorCode(error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase()
  const found = text.slice(offset, offset + Math.min(length, 30)).split('\n')[0]
  throw new FormatProblem(
    'JSON',
    firstLine + lineAt(text, offset) - 1,
    `${cause}, at ${found ? `"${found}"` : 'the end of the text'}`,
  )
}

function parse(text: string, firstLine = 1): Value {
  try {
    // JavaScript would move a key such as "2024" to the front, and the lenient parser keeps it in place.
    if (text.length > 1_000_000 || !/"\d+"\s*:/.test(text)) return checkDepth(parseStrictly(text))
  } catch (error) {
    // The lenient parser accepts it, or says where the mistake is.
    if (error instanceof Problem) throw error
  }
  try {
    return checkDepth(parseLeniently(text, firstLine))
  } catch (error) {
    throw error instanceof RangeError ? tooDeep() : error
  }
}

function spanOf({ offset, length, type, children }: Node): Span {
  const entry = (child: Node): Entry =>
    type === 'array'
      ? { from: child.offset, value: spanOf(child) }
      : { from: child.offset, key: child.children![0]!.value, value: spanOf(child.children![1]!) }
  return { from: offset, to: offset + length, entries: children && (() => children.map(entry)) }
}

/** Writes new values with the text's own indentation and spacing. */
function syntaxOf(text: string): Syntax {
  const step = /^[ \t]+(?=["[{\w-])/m.exec(text)?.[0]
  const colon = /"( ?: ?)/.exec(text)?.[1] ?? ': '
  return {
    key: (key) => JSON.stringify(key) + colon,
    value(value, old, indent) {
      const isTall = step !== undefined && !/^[[{].+[\]}]$/.test(old)
      if (!isTall && colon === ':') return toJson(value)
      const tall = toJson(value, 1)
      if (!isTall) return tall.replace(/,\n */g, ', ').replace(/\n */g, '')
      return tall.replace(/\n( *)/g, (_, depth) => `\n${indent}${step.repeat(depth.length)}`)
    },
  }
}

function edit(text: string, old: Value, value: Value): string {
  const span = spanOf(parseTree(text, [], { allowTrailingComma: true })!)
  const syntax = syntaxOf(text)
  // An empty list shows no style to follow.
  const fresh = span.entries?.().length === 0 && toJson(value, 2)
  return spliced(text, [{ ...span, text: fresh || rewrite(text, span, old, value, syntax) }])
}

/** A tree of the text takes many times its size in memory, so a larger one keeps only its indentation. */
const MAX_EDITED_LENGTH = 16_000_000

/** Whether it has a whole record on each line, as logs and exports that are named .json often do. */
function isLines(text: string): boolean {
  const first = /^\s*(\{.*\})[ \t\r]*\n\s*\{/.exec(text)?.[1]
  try {
    return first !== undefined && Boolean(JSON.parse(first))
  } catch {
    return false
  }
}

/** Looking for a repeated key takes several times as long as parsing, so only files of this size get it. */
const MAX_CHECKED_LENGTH = 200_000

function tellOfRepeatedKey(text: string, { tell }: Reading): void {
  const open: Set<string>[] = []
  let repeated: string | undefined
  visit(text, {
    onObjectBegin: () => void open.push(new Set()),
    onObjectEnd: () => void open.pop(),
    onObjectProperty(key, _offset, _length, line) {
      if (open.at(-1)!.has(key)) repeated ??= `"${key}" comes again at line ${line + 1}`
      open.at(-1)!.add(key)
    },
  })
  if (repeated) tell(`the key ${repeated}, and only its last value is kept.`)
}

export const json: Format = {
  read(text, reading) {
    if (isLines(text)) return jsonLines.read(text, reading)
    const value = parse(text)
    if (text.length <= MAX_CHECKED_LENGTH) tellOfRepeatedKey(text, reading)
    return value
  },
  write: (value) => `${toJson(value, 2)}\n`,
  update: (source, value, reading) =>
    isLines(source)
      ? jsonLines.update!(source, value, reading)
      : withPlainLines(source, (text) => {
          if (text.length > MAX_EDITED_LENGTH) return `${syntaxOf(text).value(value, '', '')}\n`
          const old = parse(text)
          return isRelated(old, value) ? edit(text, old, value) : undefined
        }),
}

const itemsIn = (value: Value): Value[] => (Array.isArray(value) ? value : [value])

export const jsonLines: Format = {
  read: (text) => splitLines(text).flatMap((line, i) => (line.trim() ? [parse(line, i + 1)] : [])),
  write: (value) =>
    itemsIn(value)
      .map((item) => `${toJson(item)}\n`)
      .join(''),
  update: (source, value) =>
    withPlainLines(source, (text) => {
      const lines = splitLines(text).filter((line) => line.trim())
      const old = lines.map((line) => parse(line))
      const items = itemsIn(value)
      const line = (at: number, item: Value): string =>
        at < 0
          ? toJson(item)
          : equalInOrder(old[at]!, item)
            ? lines[at]!
            : isRelated(old[at]!, item)
              ? edit(lines[at]!, old[at]!, item).replace(/\n\s*/g, '')
              : toJson(item)
      return pairItems(old, items)
        .map((at, i) => `${line(at, items[i]!)}\n`)
        .join('')
    }),
}
