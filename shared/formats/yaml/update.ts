// Rewrites a YAML document line by line, and copies whatever has not changed: comments, tags, anchors and quotes.

import {
  type CST,
  isAlias,
  isCollection,
  isMap,
  isPair,
  isScalar,
  type Pair,
  type ParsedNode,
  type YAMLMap,
  type YAMLSeq,
} from 'yaml'
import { equal, isRow, makeRow, type Row, type Value } from '../../values/value'
import {
  equalInOrder,
  isSameKind,
  type Pairing,
  pairEntries,
  rewrite,
  type Span,
  type Syntax,
} from '../edit/brackets'
import { lineEnd, lineStart } from '../edit/text'
import { writeYaml } from './write'

type Block = YAMLMap.Parsed | YAMLSeq.Parsed
/** `from` is at the key or the dash, and `opened` just after the colon or the dash. */
type Item = { key?: string; from: number; opened: number; node: ParsedNode }

const isBlock = (node: unknown): node is Block => isCollection(node) && !node.flow
const isEmpty = (value: Value): boolean => Object.keys(value!).length === 0
const isScalarValue = (value: Value): boolean => !Array.isArray(value) && !isRow(value)
const keyOf = ({ key }: Pair): string =>
  isScalar(key) ? (typeof key.value === 'symbol' ? '<<' : String(key.value)) : String(key)

/** A value on one line, in the quotes that the old one had. */
export function inline(value: Value, old: string, isInFlow: boolean): string {
  if (typeof value === 'string' && (old[0] === '"' || /[\n\r]/.test(value))) return JSON.stringify(value)
  if (typeof value === 'string' && old[0] === "'" && !/\p{Cc}/u.test(value))
    return `'${value.replaceAll("'", "''")}'`
  // A date that the file has without quotes is a date to the program that reads it.
  if (
    typeof value === 'string' &&
    [value, old].every((text) => /^\d{4}-\d\d-\d\d(?:[T ][\d:.Z+-]+)?$/.test(text))
  )
    return value
  const options = {
    collectionStyle: 'flow',
    lineWidth: 0,
    flowCollectionPadding: false,
    blockQuote: false,
  } as const
  return isInFlow
    ? writeYaml([value], options).trimEnd().slice(1, -1).trim()
    : writeYaml(value, options).trimEnd()
}

const FLOW: Syntax = {
  value: (value, old) => inline(value, old, true),
  key: (key) => `${inline(key, '', true)}: `,
}

export class YamlEditor {
  /** What the person should hear about the edit. */
  readonly notices = new Set<string>()
  private readonly step: number
  private readonly indentSeq: boolean

  constructor(readonly text: string) {
    this.step = /^[^\s#-].*:\n(?: *(?:#.*)?\n)*( +)[^\s#]/m.exec(text)?.[1]?.length ?? 2
    this.indentSeq = !/^( *)[^\s#-].*:\n\1- /m.test(text)
  }

  /** Where a value ends. A block ends with its last line, and the comment on it. */
  endOf(node: ParsedNode): number {
    if (isBlock(node)) return lineEnd(this.text, this.endOf(this.itemsOf(node).at(-1)!.node))
    const [from, to] = node.range
    const written = this.text.slice(from, to)
    // After `|+`, blank lines are part of the text.
    return from + written.replace(/^[|>]\d?\+/.test(written) ? /\n$/ : /\n+$/, '').length
  }

  private itemsOf(block: Block): Item[] {
    if (isMap(block))
      return block.items.map((pair) => ({
        key: keyOf(pair),
        from: pair.key.range[0],
        opened: this.text.indexOf(':', pair.key.range[1]) + 1,
        node: pair.value ?? pair.key,
      }))
    const dashes = (block.srcToken as CST.BlockSequence).items.flatMap(({ start }) =>
      start.filter(({ type }) => type === 'seq-item-ind'),
    )
    return block.items.map((node, i) => ({ from: dashes[i]!.offset, opened: dashes[i]!.offset + 1, node }))
  }

  private spanOf(node: ParsedNode): Span {
    const span = { from: node.range[0], to: this.endOf(node) }
    if (
      !isCollection(node) ||
      node.items.some((item) => isPair(item) && (!item.value || keyOf(item) === '<<'))
    )
      return span
    const entries = node.items.map((item) =>
      isPair(item)
        ? {
            key: keyOf(item),
            from: (item.key as ParsedNode).range[0],
            value: this.spanOf(item.value as ParsedNode),
          }
        : { from: this.startOfProps(item), value: this.spanOf(item) },
    )
    return { ...span, entries: () => entries }
  }

  /** Where a node starts, with the tag and the anchor before it. */
  private startOfProps({ range: [from] }: ParsedNode): number {
    return (
      from - /(?:[!&][^\s,[\]{}]*\s+)*$/.exec(this.text.slice(lineStart(this.text, from), from))![0].length
    )
  }

  private fresh(key: string | undefined, value: Value, indent: string): string {
    const text = writeYaml(key === undefined ? [value] : makeRow([[key, value]]), {
      indent: this.step,
      indentSeq: this.indentSeq,
      lineWidth: 0,
    })
    return text.slice(0, -1).replace(/\n(?=.)/g, `\n${indent}`)
  }

  /** The text from an item's key or dash to the end of its last line. */
  private rewriteItem({ key, from, opened, node }: Item, { old, value }: Pairing, indent: string): string {
    const { text } = this
    const [start, end] = [node.range[0], this.endOf(node)]
    const rest = text.slice(end, lineEnd(text, end))
    if (equalInOrder(old, value)) return text.slice(from, end) + rest
    const inPlace = this.inPlace(node, old, value)
    if (!isAlias(node) && node.tag?.startsWith('!') && inPlace !== undefined && typeof value === 'string')
      this.notices.add(`a changed value keeps its tag ${node.tag}. To take that off, use edit.`)
    if (inPlace !== undefined && start < end)
      return (
        text.slice(
          from,
          isAlias(node) || !node.tag || isSameKind(old, value) || typeof value === 'string'
            ? start
            : this.startOfProps(node),
        ) +
        inPlace +
        rest
      )
    if (inPlace !== undefined)
      return `${text.slice(from, start).trimEnd()} ${inPlace}${rest.replace(/^#/, ' #')}`

    if (
      isAlias(node) &&
      isRow(old) &&
      isRow(value) &&
      Object.keys(old).every((name) => Object.hasOwn(value, name))
    ) {
      const deeper = indent + ' '.repeat(key === undefined ? 2 : this.step)
      const own = Object.keys(value).filter(
        (name) => !Object.hasOwn(old, name) || !equal(old[name]!, value[name]!),
      )
      const lines = [`<<: *${node.source}`, ...own.map((name) => this.fresh(name, value[name]!, deeper))]
      return text.slice(from, opened) + rest + lines.map((line) => `\n${deeper}${line}`).join('')
    }
    const anchor = !isAlias(node) && node.anchor ? ` &${node.anchor}` : ''
    if (key === undefined)
      return this.fresh(key, value, indent).replace(/^-/, (anchor && `-${anchor}\n${indent} `) || '-')
    const comment = isBlock(node)
      ? (/ +#.*/.exec(text.slice(opened, lineEnd(text, opened)))?.[0] ?? '')
      : rest.replace(/^#/, ' #')
    return (
      text.slice(from, opened) +
      anchor +
      this.fresh('k', value, indent)
        .slice(2)
        .replace(/$/m, () => comment)
    )
  }

  /** New text for just the node, or undefined if its line must be laid out again. */
  inPlace(node: ParsedNode, old: Value, value: Value): string | undefined {
    if (isBlock(node))
      return isSameKind(old, value) && !isEmpty(value)
        ? this.rewriteBlock(node, old as Row, value as Row)
        : undefined
    if (isCollection(node) && isSameKind(old, value) && !isEmpty(old))
      return rewrite(this.text, this.spanOf(node), old, value, FLOW)
    const written = this.text.slice(node.range[0], node.range[1])
    const isTall = typeof value === 'string' && value.includes('\n') && written[0] !== '"'
    return isScalarValue(value) && !isTall ? inline(value, written, false) : undefined
  }

  private rewriteBlock(block: Block, old: Row | Value[], value: Row | Value[]): string {
    const { text } = this
    const items = this.itemsOf(block)
    const indent = ' '.repeat(items[0]!.from - lineStart(text, items[0]!.from))
    const leadOf = (at: number): string =>
      at > 0 ? text.slice(lineEnd(text, this.endOf(items[at - 1]!.node)) + 1, items[at]!.from) : indent
    let pairs = pairEntries(
      items.map(({ key }) => key),
      old,
      value,
    )

    // What a merge key brings in is not written again, unless it has changed.
    const merge = items.findIndex(({ key }) => key === '<<')
    const isMerged = (key: string): boolean =>
      Object.hasOwn(value, key) || items.some((item) => item.key === key)
    if (merge >= 0 && !Object.keys(old).every(isMerged))
      this.notices.add('a key that << brought in has gone, so the others are written out in its place.')
    else if (merge >= 0 && isRow(old)) {
      const own = pairs.filter((pair) => pair.at >= 0).concat({ at: merge, old: null, value: null })
      const added = pairs.filter(
        (pair) => pair.at < 0 && !(Object.hasOwn(old, pair.key!) && equal(pair.old, pair.value)),
      )
      pairs = [...own.sort((a, b) => a.at - b.at), ...added]
    }
    const rewritten = (item: Item, pair: Pairing): string => {
      const line = this.rewriteItem(item, pair, indent)
      if (pair.key === undefined || pair.key === item.key) return line
      return inline(pair.key, text[item.from]!, false) + line.slice(item.opened - 1 - item.from)
    }
    const lines = pairs.map((pair) =>
      pair.at < 0
        ? indent + this.fresh(pair.key, pair.value, indent)
        : leadOf(pair.at) + rewritten(items[pair.at]!, pair),
    )
    return text.slice(block.range[0], items[0]!.from) + lines.join('\n').replace(/^\s+/, '')
  }
}
