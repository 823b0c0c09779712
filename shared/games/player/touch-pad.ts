// The on-screen pad.

import { h } from '../../base/dom'

type Hooks = {
  /** `source` names a finger on a key. `isSlide` says that it came from elsewhere, without lifting. */
  press(source: string, name: string, isSlide: boolean): unknown
  release(source: string): unknown
  leave?(): void
}

const KEYS = [
  ['ArrowUp', '↑'],
  ['ArrowLeft', '←'],
  ['ArrowRight', '→'],
  ['ArrowDown', '↓'],
  [' ', 'A'],
  ['x', 'B'],
  ['Enter', 'START'],
  ['Escape', 'ESC'],
] as const

/** The corners between the arrows, so that one thumb can hold two. */
const DIAGONALS = ['Up', 'Down'].flatMap((y) => ['Left', 'Right'].map((x) => [`Arrow${y}`, `Arrow${x}`]))

function holding(names: string[], { press, release }: Hooks): Record<string, (event: PointerEvent) => void> {
  function down({ target, pointerId, buttons, type }: PointerEvent): void {
    // Release the implicit pointer capture, so that a thumb can slide from one key to the next.
    if ((target as Element).hasPointerCapture(pointerId)) (target as Element).releasePointerCapture(pointerId)
    if (!buttons && type !== 'pointerdown') return
    for (const name of names) press(`touch ${pointerId} ${name}`, name, type !== 'pointerdown')
  }
  function up({ pointerId }: PointerEvent): void {
    for (const name of names) release(`touch ${pointerId} ${name}`)
  }
  return {
    onpointerdown: down,
    onpointerenter: down,
    onpointerup: up,
    onpointerleave: up,
    onpointercancel: up,
  }
}

export function touchPad(hooks: Hooks): HTMLElement {
  const key = ([name, label]: (typeof KEYS)[number]): HTMLElement =>
    h(
      'button',
      {
        type: 'button',
        'data-key': name,
        'aria-label': `${label} (${name.trim() || 'Space'})`,
        ...(name === 'Escape' ? { onclick: hooks.leave } : holding([name], hooks)),
      },
      // The typeface has no arrows to the side, so the style sheet turns this one.
      name.startsWith('Arrow') ? '↑' : label,
    )
  return h(
    'div',
    { class: 'pad', oncontextmenu: (event: Event) => event.preventDefault() },
    ...KEYS.filter(([name]) => name !== 'Escape' || hooks.leave).map(key),
    ...DIAGONALS.map((names) => h('span', { 'data-keys': names.join(' '), ...holding(names, hooks) })),
  )
}
