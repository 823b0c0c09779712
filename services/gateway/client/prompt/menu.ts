// The completion menu. Tab fills in the common prefix and lists the choices, and further Tabs step through
// them.

import type { EditorView } from '@codemirror/view'
import { h } from '../dom'
import { type Choice, commonStart, completionsAfter } from './complete'

export class Menu {
  readonly element = h('div', {
    class: 'choices',
    role: 'listbox',
    'aria-label': 'Completions',
    'aria-live': 'polite',
    tabindex: '0',
    hidden: true,
  })
  private shown?: { from: number; choices: Choice[]; index: number }

  constructor(private readonly view: () => EditorView) {}

  private insert(from: number, text: string): void {
    const view = this.view()
    view.dispatch({
      changes: { from, to: view.state.selection.main.head, insert: text },
      selection: { anchor: from + text.length },
      userEvent: 'input.complete',
    })
  }

  private accept(from: number, { value, write }: Choice): void {
    this.insert(from, write(value) + (/[/=]$/.test(value) ? '' : ' '))
    this.close()
  }

  async open(): Promise<void> {
    const { state } = this.view()
    const { from, typed, choices } = await completionsAfter(state.sliceDoc(0, state.selection.main.head))
    if (this.view().state.doc !== state.doc || choices.length === 0) return
    if (choices.length === 1) return this.accept(from, choices[0]!)
    const common = commonStart(choices)
    // Half of a name that has to be written in parentheses could not be typed on from.
    const start = choices[0]!.write(common)
    if (common.length > typed.length && !start.startsWith('(')) this.insert(from, start)
    const option = (choice: Choice): HTMLElement =>
      h(
        'span',
        {
          role: 'option',
          onmousedown: (event: Event) => event.preventDefault(),
          onclick: () => this.accept(from, choice),
        },
        h('span', {}, choice.label),
        choice.description && h('span', { class: 'dim' }, choice.description),
      )
    this.element.replaceChildren(...choices.map(option))
    this.element.classList.toggle(
      'described',
      choices.some(({ description }) => description),
    )
    this.element.hidden = false
    this.shown = { from, choices, index: -1 }
  }

  /** Returns whether there was a list to step through. */
  step(by: 1 | -1): boolean {
    if (!this.shown) return false
    const { from, choices } = this.shown
    const index = (Math.max(this.shown.index, by > 0 ? -1 : 0) + by + choices.length) % choices.length
    this.shown.index = index
    this.insert(from, choices[index]!.write(choices[index]!.value))
    for (const [i, option] of [...this.element.children].entries()) option.ariaSelected = String(i === index)
    this.element.children[index]!.scrollIntoView({ block: 'nearest' })
    return true
  }

  close(): boolean {
    const wasOpen = this.shown !== undefined
    this.shown = undefined
    this.element.hidden = true
    return wasOpen
  }
}
