// The line under the code, for news and questions. It never takes the focus, so no key that was meant for the
// text can answer a question.

import { renderText } from '../ansi'
import { h } from '../dom'
import { shortenPlaces } from '../places'

/** `news` and `good` go at the next edit, and `fault` with its mark in the code. The others stay until dealt with. */
export type Tone = 'news' | 'good' | 'fault' | 'question' | 'error'

export class Note {
  readonly element = h('div', { class: 'note', role: 'alert' })

  say(text: string, tone: Tone = 'news', ...choices: HTMLElement[]): void {
    const hint = choices.length > 0 && h('kbd', {}, 'F6')
    this.element.dataset.tone = tone
    this.element.replaceChildren(
      h('span', { tabindex: text.includes('\n') && '0' }, renderText(shortenPlaces(text))),
      ...(hint ? [hint, ...choices] : []),
    )
  }

  get tone(): Tone | undefined {
    return this.element.dataset.tone as Tone | undefined
  }

  clear(): void {
    delete this.element.dataset.tone
    this.element.replaceChildren()
  }
}
