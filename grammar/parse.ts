import type { SyntaxNode, Tree } from '@lezer/common'
import { type Names, startContext, trackerFrom } from './context'
import { parser } from './generated/parser'

export type { Names }

/** Parses any text to a tree, which has error nodes where the text is wrong or unfinished. */
export function parse(source: string, names: Names): Tree {
  return parser.configure({ contextTracker: trackerFrom(startContext(source, names)) }).parse(source)
}

/** A node's children, without its keywords and comments. */
export function children(node: SyntaxNode): SyntaxNode[] {
  const found: SyntaxNode[] = []
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.name !== 'Comment' && child.name !== 'Keyword') found.push(child)
  }
  return found
}
