import type { SyntaxNode, Tree } from '@lezer/common'
import { type Names, startContext, trackerFrom } from './context'
import { parser } from './generated/parser'

export type { Names }

/** Parses any text to a tree, which has error nodes where the text is wrong or unfinished. */
export function parse(source: string, names: Names): Tree {
  return parser.configure({ contextTracker: trackerFrom(startContext(source, names)) }).parse(source)
}

/** Enough of what follows a mistake to tell what it is. */
const AFTER_MISTAKE = 2000

/** Like `parse`, but stops soon after the first mistake. Recovering from one after another is very slow. */
export function parseToMistake(source: string, names: Names): Tree {
  const configured = (strict: boolean): typeof parser =>
    parser.configure({ strict, contextTracker: trackerFrom(startContext(source, names)) })
  try {
    return configured(true).parse(source)
  } catch (error) {
    const at = error instanceof SyntaxError && /^No parse at (\d+)/.exec(error.message)?.[1]
    if (!at) throw error
    const parsing = configured(false).startParse(source)
    parsing.stopAt(Number(at) + AFTER_MISTAKE)
    for (;;) {
      const tree = parsing.advance()
      if (tree) return tree
    }
  }
}

/** A node's children, without its keywords and comments. */
export function children(node: SyntaxNode): SyntaxNode[] {
  const found: SyntaxNode[] = []
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.name !== 'Comment' && child.name !== 'Keyword') found.push(child)
  }
  return found
}
