// The keys that a phone's keyboard lacks or hides.

import { redo, undo } from '@codemirror/commands'
import { type EditorView, runScopeHandlers } from '@codemirror/view'
import { button, h } from '../dom'

const ARROWS = { Left: '←', Up: '↑', Down: '↓', Right: '→' }
const SYMBOLS = '{}()[]<>/=\'"`;:|&$\\_#'

export function keyBar(view: EditorView): HTMLElement {
  const press = (key: string) => (): boolean =>
    runScopeHandlers(view, new KeyboardEvent('keydown', { key }), 'editor')
  const type = (text: string) => (): unknown =>
    view.state.readOnly ||
    view.dispatch(view.state.replaceSelection(text), { userEvent: 'input.type', scrollIntoView: true })
  // The code keeps the focus, so that the keyboard stays up.
  return h(
    'div',
    {
      class: 'keys',
      role: 'toolbar',
      'aria-label': 'Keys',
      onmousedown: (event: Event) => event.preventDefault(),
    },
    h(
      'div',
      {},
      button('Tab', press('Tab')),
      ...Object.entries(ARROWS).map(([name, arrow]) => button(arrow, press(`Arrow${name}`), name)),
      button('Undo', () => undo(view)),
      button('Redo', () => redo(view)),
    ),
    h('div', { class: 'symbols' }, ...[...SYMBOLS].map((symbol) => button(symbol, type(symbol)))),
  )
}
