import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser'
import { Problem } from '../base/problem'
import { checkDepth, toJson, tooDeep } from '../values/convert'
import { splitLines } from '../values/text'
import { makeRow, numberFrom, type Value } from '../values/value'
import { type Format, FormatProblem, lineAt } from './format'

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

export const json: Format = {
  read: (text) => parse(text),
  write: (value) => `${toJson(value, 2)}\n`,
}

export const jsonLines: Format = {
  read: (text) => splitLines(text).flatMap((line, i) => (line.trim() ? [parse(line, i + 1)] : [])),
  write: (value) => (Array.isArray(value) ? value : [value]).map((item) => `${toJson(item)}\n`).join(''),
}
