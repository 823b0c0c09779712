// Faint text after the cursor: the arguments still open, or the rest of an earlier line.

import type { EditorState, Extension } from '@codemirror/state'
import { Decoration, EditorView, WidgetType } from '@codemirror/view'
import { h } from '../dom'
import { hintAfter } from './call'
import type { History } from './history'

const MAX_HINTED = 5000

export class Ghost extends WidgetType {
  constructor(private readonly text: string) {
    super()
  }

  override eq(other: Ghost): boolean {
    return other.text === this.text
  }

  toDOM(): HTMLElement {
    return h('span', { class: 'ghost', 'aria-hidden': 'true' }, this.text)
  }
}

/**
 * A `hint` lists arguments and is only shown. A `suggestion` comes from the history, and the Right key
 * accepts it.
 */
export function ghostOf(
  { doc, selection }: EditorState,
  history: History,
): { hint: string; suggestion: string } {
  const text =
    selection.main.empty && selection.main.head === doc.length && doc.length < MAX_HINTED
      ? doc.toString()
      : ''
  const hint = hintAfter(text)
  return { hint, suggestion: hint ? '' : history.suggest(text) }
}

export const ghostText = (history: History): Extension =>
  EditorView.decorations.of(({ state }) => {
    const { hint, suggestion } = ghostOf(state, history)
    return hint || suggestion
      ? Decoration.set(
          Decoration.widget({ widget: new Ghost(hint || suggestion), side: 1 }).range(state.doc.length),
        )
      : Decoration.none
  })
