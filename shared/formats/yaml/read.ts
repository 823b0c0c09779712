import { type Document, isAlias, isCollection, isNode, isPair, isScalar, parseAllDocuments } from 'yaml'
import { Problem } from '../../base/problem'
import { fromJs } from '../../values/convert'
import { plural } from '../../values/print'
import type { Value } from '../../values/value'
import { FormatProblem, lineAt } from '../format'

/** A large Compose file repeats a few thousand values. An alias bomb repeats billions. */
const MAX_ALIASED_VALUES = 1_000_000

/** Counts what the aliases stand for, without expanding any. */
function checkAliases(document: Document, text: string): void {
  const sizes = new Map<string, number>()
  let repeated = 0
  function sizeOf(node: unknown): number {
    if (isPair(node)) return sizeOf(node.key) + sizeOf(node.value)
    if (isAlias(node)) {
      const size = sizes.get(node.source)
      if (size === undefined)
        throw new FormatProblem(
          'YAML',
          lineAt(text, node.range![0]),
          `the alias *${node.source} has no finished anchor before it`,
        )
      repeated += size
      if (repeated > MAX_ALIASED_VALUES)
        throw new Problem(
          `The aliases in this YAML stand for too much: the limit is ${plural(MAX_ALIASED_VALUES, 'value')}`,
        )
      return size
    }
    // A long text counts for more, since it is written out in full for each alias.
    let size = isScalar(node) ? 1 + Math.floor((node.source?.length ?? 0) / 100) : 1
    if (isCollection(node)) for (const item of node.items) size += sizeOf(item)
    if (isNode(node) && node.anchor) sizes.set(node.anchor, size)
    return size
  }
  sizeOf(document.contents)
}

export function parseYaml(text: string): { documents: Document.Parsed[]; values: Value[] } {
  const documents = [
    ...parseAllDocuments(text, { intAsBigInt: true, merge: true, logLevel: 'error', keepSourceTokens: true }),
  ]
  const values = documents.map((document) => {
    const [error] = document.errors
    if (error)
      throw new FormatProblem('YAML', error.linePos?.[0].line ?? 1, error.message.split(/ at line |\n/)[0]!)
    checkAliases(document, text)
    return fromJs(document.toJS({ mapAsMap: true, maxAliasCount: -1 }))
  })
  return { documents, values }
}

/** Several documents are a list. */
export const valueOfAll = (values: Value[]): Value => (values.length > 1 ? values : (values[0] ?? null))
