// Ctrl-R: finds an earlier line by any part of it.

import { plainKey } from '../../../../shared/base/dom'
import { h, NO_CORRECTIONS } from '../dom'
import type { History } from './history'

export type SearchActions = { preview(line: string): void; end(how: 'run' | 'edit' | 'cancel'): void }

export function openSearch(parent: HTMLElement, history: History, { preview, end }: SearchActions): void {
  const input = h('input', { ...NO_CORRECTIONS })
  const word = h('span', {}, 'search:')
  const element = h('label', { class: 'search' }, word, input)
  let index = 0

  function look(next: number): void {
    const found = history.search(input.value)
    index = Math.max(0, Math.min(next, found.length - 1))
    word.textContent = found.length > 0 ? 'search:' : 'not found:'
    preview(found[index] ?? '')
  }
  function close(how: Parameters<typeof end>[0]): void {
    input.onblur = null
    element.remove()
    end(how)
  }

  input.oninput = () => look(0)
  input.onblur = () => close('edit')
  input.onkeydown = (event) => {
    const key = (event.ctrlKey ? '^' : '') + plainKey(event)
    if (event.isComposing) return
    if (key === '^r' || key === 'ArrowUp') look(index + 1)
    else if (key === 'ArrowDown') look(index - 1)
    else if (key === 'Enter') close('run')
    else if (key === '^c' || key === '^g') close('cancel')
    else if (['Escape', 'Tab', 'ArrowRight'].includes(key)) close('edit')
    else return
    event.preventDefault()
  }
  parent.append(element)
  input.focus()
}
