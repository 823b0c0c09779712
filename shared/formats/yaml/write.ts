import {
  Document,
  isPair,
  isScalar,
  type Node,
  type Scalar,
  type ScalarTag,
  type ToStringOptions,
  visit,
} from 'yaml'
import { toText } from '../../values/print'
import { isNumeric, type Value } from '../../values/value'
import { Memory } from '../memory'

/** Tags such as `!secret`, by the key and the value that had them, so that they reach another file too. */
const tags = new Memory<string>()

/** Numbers whose zeros matter, in the same way: 0755 is octal to many readers, and 1.10 may be a version. */
const spellings = new Memory<string>()

class Spelled {
  constructor(readonly text: string) {}
}
const SPELLED: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => value instanceof Spelled,
  resolve: (text) => text,
  stringify: ({ value }) => (value as Spelled).text,
}

function placeOf(node: Node, path: readonly unknown[]): string {
  const pair = path.findLast(isPair)
  return `${isScalar(pair?.key) ? pair.key.value : ''}\n${isScalar(node) ? node.value : JSON.stringify(node, (_, item) => (typeof item === 'bigint' ? Number(item) : item))}`
}

const isNumber = (node: Node): node is Scalar => isScalar(node) && isNumeric(node.value as Value)

export function rememberStyles(document: Document): void {
  visit(document, {
    Value(_, node, path) {
      if (node.tag?.startsWith('!')) tags.set(placeOf(node, path), node.tag)
      if (isNumber(node) && /^(?:0\d+|\d+\.\d*0)$/.test(node.source!))
        spellings.set(placeOf(node, path), node.source!)
    },
  })
}

/** Quotes all that a YAML 1.1 reader would take for something else, such as `on` and `22:22`. */
export function writeYaml(value: Value, options: ToStringOptions = {}): string {
  const document = new Document(
    value,
    (_: unknown, item: unknown) =>
      item instanceof RegExp || typeof item === 'function' ? toText(item as Value) : item,
    { aliasDuplicateObjects: false, compat: 'yaml-1.1', customTags: [SPELLED] },
  )
  const [hasTags, hasSpellings] = [!tags.isEmpty, !spellings.isEmpty]
  visit(document, {
    Value(key, node, path) {
      if (isScalar(node) && (node.value === '=' || node.value === '<<')) node.type = 'QUOTE_DOUBLE'
      if (hasTags && key !== 'key') node.tag = tags.get(placeOf(node, path))
      const spelling = hasSpellings && key === 'value' && isNumber(node) && spellings.get(placeOf(node, path))
      if (spelling) node.value = new Spelled(spelling)
    },
  })
  return document.toString(options)
}
