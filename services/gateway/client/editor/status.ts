// The bottom line: how many errors the file has, the one on the cursor's line, and where the cursor is.

import { type Diagnostic, forEachDiagnostic } from '@codemirror/lint'
import type { EditorState } from '@codemirror/state'
import type { EditorView } from '@codemirror/view'
import { plural } from '../../../../shared/values/print'
import { button, h } from '../dom'

export function errorsIn(state: EditorState): Diagnostic[] {
  const errors: Diagnostic[] = []
  forEachDiagnostic(state, (error, from, to) => errors.push({ ...error, from, to }))
  return errors
}

export function nextError(view: EditorView): void {
  const errors = errorsIn(view.state)
  const next = errors.find(({ from }) => from > view.state.selection.main.head) ?? errors[0]
  if (next) view.dispatch({ selection: { anchor: next.from }, scrollIntoView: true })
  view.focus()
}

export class Status {
  private readonly count = button('', () => nextError(this.view))
  private readonly message = h('span', { class: 'message' })
  private readonly cursor = h('span')
  readonly element = h('div', { class: 'status' }, this.count, this.message, this.cursor)

  constructor(private readonly view: EditorView) {}

  update(trouble: string | undefined): void {
    const { state } = this.view
    const { head } = state.selection.main
    const [line, errors] = [state.doc.lineAt(head), errorsIn(state)]
    const here =
      errors.find(({ from, to }) => from <= head && head <= to) ??
      errors.find(({ from, to }) => from <= line.to && line.from <= to)
    this.count.hidden = errors.length === 0
    this.count.textContent = plural(errors.length, 'error')
    this.message.textContent = here?.message ?? trouble ?? ''
    this.cursor.textContent = `${line.number}:${head - line.from + 1}`
  }
}
