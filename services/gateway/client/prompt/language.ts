// Shrimp's colours and error marks, from the compiler's own grammar.

import { type Extension, StateEffect, StateField } from '@codemirror/state'
import { Decoration, type DecorationSet, EditorView } from '@codemirror/view'
import type { Tree } from '@lezer/common'
import { classHighlighter, highlightTree, tagHighlighter, tags } from '@lezer/highlight'
import { findMistake, type Mistake } from '../../../../grammar/mistakes'
import { parse } from '../../../../grammar/parse'
import { h } from '../dom'
import { names } from '../state'

/** Longer text is left plain, so that typing in it stays quick. */
const MAX_HIGHLIGHTED = 30_000

export const highlighters = [
  classHighlighter,
  tagHighlighter([{ tag: tags.function(tags.variableName), class: 'tok-command' }]),
]

/** Undefined for text that is nested too deep to parse. The server reports that when the line is run. */
export function treeOf(source: string): Tree | undefined {
  try {
    return parse(source, names())
  } catch {
    return undefined
  }
}

export function mistakeIn(source: string, tree = treeOf(source)): Mistake | undefined {
  return tree && findMistake(tree, source)
}

export function highlighted(source: string): DocumentFragment {
  const fragment = document.createDocumentFragment()
  const tree = source.length <= MAX_HIGHLIGHTED && treeOf(source)
  let at = 0
  if (tree) {
    highlightTree(tree, highlighters, (from, to, kind) => {
      fragment.append(source.slice(at, from), h('span', { class: kind }, source.slice(from, to)))
      at = to
    })
  }
  fragment.append(source.slice(at))
  return fragment
}

function decorate(source: string): DecorationSet {
  const tree = source.length <= MAX_HIGHLIGHTED && treeOf(source)
  if (!tree) return Decoration.none
  const marks: ReturnType<Decoration['range']>[] = []
  highlightTree(tree, highlighters, (from, to, kind) =>
    marks.push(Decoration.mark({ class: kind }).range(from, to)),
  )
  const mistake = mistakeIn(source, tree)
  const to = Math.min(mistake?.to ?? 0, source.length)
  if (mistake && !mistake.incomplete && mistake.from < to)
    marks.push(
      Decoration.mark({ class: 'mistake', attributes: { title: mistake.message } }).range(mistake.from, to),
    )
  return Decoration.set(marks, true)
}

/** The commands or variables have changed, and with them how the same text parses. */
export const namesChanged = StateEffect.define<null>()

export const shrimp: Extension = StateField.define<DecorationSet>({
  create: ({ doc }) => decorate(doc.toString()),
  update: (marks, change) =>
    change.docChanged || change.effects.some((effect) => effect.is(namesChanged))
      ? decorate(change.newDoc.toString())
      : marks,
  provide: (field) => EditorView.decorations.from(field),
})
