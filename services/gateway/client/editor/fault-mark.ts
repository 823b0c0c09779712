// An app's error, shown under the line that it names until that line is edited.

import { StateEffect, StateField } from '@codemirror/state'
import { Decoration, type DecorationSet, EditorView, WidgetType } from '@codemirror/view'
import { h } from '../dom'

class Message extends WidgetType {
  constructor(private readonly text: string) {
    super()
  }

  toDOM(): HTMLElement {
    return h('div', { class: 'fault' }, this.text)
  }
}

export const setFault = StateEffect.define<{ line: number; message: string } | null>()

export const faultMark = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes, startState, newDoc }): DecorationSet {
    const fault = effects.find((effect) => effect.is(setFault))?.value
    if (fault) {
      const { from, to } = newDoc.line(Math.max(1, Math.min(fault.line, newDoc.lines)))
      return Decoration.set([
        Decoration.line({ class: 'faulty' }).range(from),
        Decoration.widget({ widget: new Message(fault.message), block: true, side: 1 }).range(to),
      ])
    }
    if (fault === null || marks.size === 0) return Decoration.none
    const { from, to } = startState.doc.lineAt(marks.iter().from)
    return changes.touchesRange(from, to) ? Decoration.none : marks.map(changes)
  },
  provide: (field) => EditorView.decorations.from(field),
})
