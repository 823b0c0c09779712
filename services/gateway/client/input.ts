// Clicks and keys anywhere on the terminal: they lead back to the prompt, or to the question that stands in for it.

import { plainKey } from '../../../shared/base/dom'
import { followLink } from './links'
import type { Prompt } from './prompt/prompt'
import { openQuestion } from './question'

export type InputActions = { run(line: string): void; cancel(): unknown }

const TAKES_FOCUS = 'a, button, input, select, textarea, label, summary, canvas, [tabindex]:not(.table)'

const fieldOf = ({ target }: Event): HTMLInputElement | HTMLTextAreaElement | undefined =>
  target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement ? target : undefined

export function routeInput(terminal: HTMLElement, prompt: Prompt, { run, cancel }: InputActions): void {
  function onClick(event: MouseEvent): void {
    const wasLink = followLink(event, { run, offer: (line) => prompt.set(line) })
    if (wasLink || (!(event.target as Element).closest(TAKES_FOCUS) && getSelection()?.isCollapsed))
      prompt.focus()
  }

  function onKey(event: KeyboardEvent): void {
    if (event.defaultPrevented || event.isComposing || (event.target as Element).closest('#prompt')) return
    const { ctrlKey, metaKey } = event
    const key = plainKey(event)
    const field = fieldOf(event)
    const hasSelection = field ? field.selectionStart !== field.selectionEnd : !getSelection()?.isCollapsed
    if ((ctrlKey && key === 'c' && !hasSelection) || (key === 'Escape' && openQuestion())) cancel()
    else if (!field && /^\S$/.test(key) && (!(ctrlKey || metaKey) || key === 'v')) prompt.focus()
  }

  /** Ends the selection once it is copied, so that the next Ctrl-C cancels. */
  function afterCopy(event: ClipboardEvent): void {
    const field = fieldOf(event)
    if (field) return field.setSelectionRange(field.selectionEnd, field.selectionEnd)
    getSelection()?.removeAllRanges()
    prompt.deselect()
    prompt.focus()
  }

  // Judged as the event starts, since the click or the Escape that closes an overlay is not for the terminal.
  const meantHere = new WeakSet<Event>()
  function on<K extends keyof WindowEventMap>(type: K, listener: (event: WindowEventMap[K]) => void): void {
    window.addEventListener(type, (event) => terminal.inert || meantHere.add(event), { capture: true })
    window.addEventListener(type, (event) => meantHere.has(event) && listener(event))
  }
  on('click', onClick)
  on('keydown', onKey)
  on('copy', (event) => setTimeout(afterCopy, 0, event))
  prompt.element.addEventListener('focusin', () => openQuestion()?.focus())
}
