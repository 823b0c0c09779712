// The keys that a phone's keyboard lacks or hides.

import { runScopeHandlers } from '@codemirror/view'
import { button, h } from '../dom'
import type { Prompt } from './prompt'

const KEYS: [label: string, name: string, key: KeyboardEventInit][] = [
  ['TAB', 'Tab', { key: 'Tab' }],
  ['^C', 'Ctrl-C', { key: 'c', ctrlKey: true }],
  ['↑', 'Up', { key: 'ArrowUp' }],
  ['↓', 'Down', { key: 'ArrowDown' }],
  ['←', 'Left', { key: 'ArrowLeft' }],
  ['→', 'Right', { key: 'ArrowRight' }],
]

export function touchBar(prompt: Prompt): HTMLElement {
  const keys = KEYS.map(([label, name, key]) =>
    button(label, () => runScopeHandlers(prompt.view, new KeyboardEvent('keydown', key), 'editor'), name),
  )
  // The prompt keeps the focus, so that the keyboard stays up.
  return h(
    'div',
    {
      id: 'touch-bar',
      role: 'toolbar',
      'aria-label': 'Keys',
      onmousedown: (event: Event) => event.preventDefault(),
    },
    ...keys,
    button('|', () => prompt.insert('|'), 'Pipe'),
  )
}
