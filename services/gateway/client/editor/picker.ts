// A field with a list under it, for quick-open, search, rename and the list of commands.

import { messageOf } from '../../../../shared/base/problem'
import { h, NO_CORRECTIONS } from '../dom'

export type Option = { label: string; detail?: string; choose(): unknown }
export type Offer = { options: Option[]; remark?: string }
export type Source = {
  title: string
  text?: string
  /** `signal` aborts when the text has changed again. */
  offer(text: string, signal: AbortSignal): Offer | Promise<Offer>
}

/** Long enough for a preview that took the focus unasked to give it back. */
const LEFT_MS = 50

export class Picker {
  private readonly input = h('input', {
    ...NO_CORRECTIONS,
    role: 'combobox',
    'aria-controls': 'picker-options',
    oninput: () => this.update(),
    onkeydown: (event: KeyboardEvent) => this.onKey(event),
    onblur: () => this.closeIfLeft(),
  })
  private readonly list = h('div', { id: 'picker-options', role: 'listbox', 'aria-label': 'Choices' })
  private readonly remark = h('div', { class: 'remark', role: 'status' })
  readonly element = h(
    'div',
    {
      class: 'picker',
      hidden: true,
      onmousedown: (event: Event) => event.target !== this.input && event.preventDefault(),
    },
    this.input,
    this.list,
    this.remark,
  )
  private source?: Source
  private options: Option[] = []
  private index = 0
  private asking = new AbortController()
  private updated = Promise.resolve()

  /** `attempt` runs a choice, and shows its error if it fails. */
  constructor(
    private readonly attempt: (work: () => unknown) => void,
    private readonly focusCode: () => void,
  ) {}

  open(source: Source): void {
    this.source = source
    this.element.hidden = false
    Object.assign(this.input, {
      value: source.text ?? '',
      placeholder: source.title,
      ariaLabel: source.title,
    })
    this.show({ options: [] })
    this.input.focus()
    this.input.select()
    this.update()
  }

  private close(): void {
    this.asking.abort()
    this.element.hidden = true
  }

  private closeIfLeft(): void {
    setTimeout(() => document.hasFocus() && document.activeElement !== this.input && this.close(), LEFT_MS)
  }

  private update(): void {
    this.asking.abort()
    this.asking = new AbortController()
    const { signal } = this.asking
    this.updated = (async () => this.source!.offer(this.input.value, signal))()
      .catch((error) => ({ options: [], remark: messageOf(error) }))
      .then((offer) => void (signal.aborted || this.show(offer)))
  }

  private show({ options, remark = '' }: Offer): void {
    this.options = options
    this.remark.textContent = remark
    this.list.hidden = options.length === 0
    this.input.ariaExpanded = String(options.length > 0)
    this.list.replaceChildren(
      ...options.map((option, i) =>
        h(
          'div',
          { role: 'option', id: `picker-option-${i}`, onclick: () => this.choose(option) },
          h('span', {}, option.label),
          option.detail && h('small', {}, option.detail),
        ),
      ),
    )
    this.select(0)
  }

  private select(index: number): void {
    this.list.children[this.index]?.removeAttribute('aria-selected')
    this.index = index
    const option = this.list.children[index]
    if (!option) return this.input.removeAttribute('aria-activedescendant')
    option.ariaSelected = 'true'
    option.scrollIntoView({ block: 'nearest' })
    this.input.setAttribute('aria-activedescendant', option.id)
  }

  private choose(option: Option | undefined): void {
    if (!option || this.element.hidden) return
    this.close()
    // The code gets the focus only afterwards, or keys typed meanwhile would go into the file that is being left.
    this.element.parentElement?.focus()
    this.attempt(async () => {
      try {
        await option.choose()
      } finally {
        if (document.activeElement === this.element.parentElement) this.focusCode()
      }
    })
  }

  private onKey(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (event.isComposing) return
    if (step) this.select((this.index + step + this.options.length) % this.options.length || 0)
    else if (event.key === 'Enter') void this.updated.then(() => this.choose(this.options[this.index]))
    else if (event.key === 'Escape') {
      this.close()
      this.focusCode()
    } else return
    event.preventDefault()
  }
}
