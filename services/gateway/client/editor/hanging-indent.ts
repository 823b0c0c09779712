// A line that wraps goes on under its own indentation, so that the code keeps its shape in a narrow window.

import type { Extension, Range } from '@codemirror/state'
import {
  Decoration,
  type DecorationSet,
  type EditorView,
  ViewPlugin,
  type ViewUpdate,
} from '@codemirror/view'

/** Deeper than this would leave a phone no room for the text. */
const MAX_COLUMNS = 16

function indents({ state: { doc }, viewport }: EditorView): DecorationSet {
  const marks: Range<Decoration>[] = []
  for (let number = doc.lineAt(viewport.from).number; number <= doc.lineAt(viewport.to).number; number++) {
    const { from, text } = doc.line(number)
    // Not after tabs, whose stops would move.
    const columns = Math.min(/^ *(?![ \t])/.exec(text)?.[0].length ?? 0, MAX_COLUMNS)
    const style = `padding-left:calc(6px + ${columns}ch);text-indent:-${columns}ch`
    if (columns > 0) marks.push(Decoration.line({ attributes: { style } }).range(from))
  }
  return Decoration.set(marks)
}

export const hangingIndent: Extension = ViewPlugin.define(
  (view) => ({
    marks: indents(view),
    update({ docChanged, viewportChanged }: ViewUpdate): void {
      if (docChanged || viewportChanged) this.marks = indents(view)
    },
  }),
  { decorations: ({ marks }) => marks },
)
