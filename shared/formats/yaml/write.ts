import { Document, isPair, isScalar, type Node, type ToStringOptions, visit } from 'yaml'
import { toText } from '../../values/print'
import type { Value } from '../../values/value'
import { Memory } from '../memory'

/** Tags such as `!secret`, by the key and the value that had them, so that they reach another file too. */
const tags = new Memory<string>()

function placeOf(node: Node, path: readonly unknown[]): string {
  const pair = path.findLast(isPair)
  return `${isScalar(pair?.key) ? pair.key.value : ''}\n${isScalar(node) ? node.value : JSON.stringify(node, (_, item) => (typeof item === 'bigint' ? Number(item) : item))}`
}

export function rememberTags(document: Document): void {
  visit(document, {
    Value(_, node, path) {
      if (node.tag?.startsWith('!')) tags.set(placeOf(node, path), node.tag)
    },
  })
}

/** Quotes all that a YAML 1.1 reader would take for something else, such as `on` and `22:22`. */
export function writeYaml(value: Value, options: ToStringOptions = {}): string {
  const document = new Document(
    value,
    (_: unknown, item: unknown) =>
      item instanceof RegExp || typeof item === 'function' ? toText(item as Value) : item,
    { aliasDuplicateObjects: false, compat: 'yaml-1.1' },
  )
  const hasTags = !tags.isEmpty
  visit(document, {
    Value(key, node, path) {
      if (isScalar(node) && (node.value === '=' || node.value === '<<')) node.type = 'QUOTE_DOUBLE'
      if (hasTags && key !== 'key') node.tag = tags.get(placeOf(node, path))
    },
  })
  return document.toString(options)
}
