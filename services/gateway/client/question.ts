// A question in the scrollback. While one is open it stands in for the prompt, and takes its focus.

import { h, NO_CORRECTIONS } from './dom'

export const openQuestion = (): HTMLInputElement | null =>
  document.querySelector('#scrollback .entry > .question input')

/** `shown` is the answer as the scrollback may keep it. */
export function questionForm(
  question: string,
  hidden: boolean,
  answer: (text: string, shown: string) => void,
): HTMLFormElement {
  const input = h('input', { ...NO_CORRECTIONS, type: hidden ? 'password' : 'text' })
  // An input field drops line breaks, so a multi-line paste, such as a private key, is kept in this variable.
  let pasted: string | undefined
  input.oninput = () => (pasted = undefined)
  input.onpaste = (event) => {
    const text = event.clipboardData?.getData('text') ?? ''
    if (!/[\r\n]./s.test(text)) return
    event.preventDefault()
    input.value = text.replace(/\s+/g, ' ')
    pasted = text
  }
  const onsubmit = (event: Event): void => {
    event.preventDefault()
    answer(pasted ?? input.value, hidden ? '(hidden)' : input.value)
  }
  return h('form', { class: 'question', onsubmit }, h('label', {}, question, input))
}
