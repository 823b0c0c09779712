// Keys, gamepads, the on-screen pad and the pointer, gathered between updates.

import { h } from '../../base/dom'
import { GAME_SCREEN, type InputState } from '../types'

/** By button, in the standard gamepad layout. */
const PAD_BUTTONS: Record<number, string> = {
  0: ' ',
  1: 'x',
  2: 'z',
  3: 'c',
  8: 'Escape',
  9: 'Enter',
  12: 'ArrowUp',
  13: 'ArrowDown',
  14: 'ArrowLeft',
  15: 'ArrowRight',
}
const PAD_AXES = [
  ['ArrowLeft', 'ArrowRight'],
  ['ArrowUp', 'ArrowDown'],
]
const DEAD_ZONE = 0.5

const TOUCH_KEYS = [
  ['ArrowUp', '↑'],
  ['ArrowLeft', '←'],
  ['ArrowRight', '→'],
  ['ArrowDown', '↓'],
  [' ', 'A'],
  ['x', 'B'],
  ['Enter', 'START'],
  ['Escape', 'ESC'],
] as const

export class GameInput {
  /**
   * The key name for each physical key or button that is down. Keyed by source, since a key that went down as
   * `a` may come up as `A`.
   */
  private readonly held = new Map<string, string>()
  private readonly tapped = new Set<string>()
  private pressed = new Set<string>()
  private readonly pointer = { x: 0, y: 0, down: false, justPressed: false }

  constructor(
    canvas: HTMLCanvasElement,
    keys: EventTarget,
    signal: AbortSignal,
    private readonly leave?: () => void,
  ) {
    const on = <E extends Event>(target: EventTarget, type: string, listener: (event: E) => unknown): void =>
      target.addEventListener(type, listener as EventListener, { signal })
    on<KeyboardEvent>(keys, 'keydown', (event) => {
      // Leave the browser's shortcuts alone. Keys with Command would also stick, since macOS sends no keyup
      // for them.
      if (event.metaKey || (event.ctrlKey && event.key !== 'Control') || /^F\d+$/.test(event.key))
        return event.ctrlKey && event.key === 'c' && leave?.()
      event.preventDefault()
      return event.repeat || this.press(event.code || event.key, event.key)
    })
    on<KeyboardEvent>(keys, 'keyup', (event) =>
      event.key === 'Meta' ? this.releaseAll() : this.held.delete(event.code || event.key),
    )
    on(window, 'blur', () => this.releaseAll())
    on(canvas, 'blur', () => keys === window || this.releaseAll())
    on(document, 'visibilitychange', () => this.releaseAll())
    for (const type of ['pointerdown', 'pointermove', 'pointerup', 'pointercancel']) {
      on<PointerEvent>(canvas, type, (event) => {
        const box = canvas.getBoundingClientRect()
        this.pointer.x = ((event.clientX - box.left) / box.width) * GAME_SCREEN.width
        this.pointer.y = ((event.clientY - box.top) / box.height) * GAME_SCREEN.height
        if (type !== 'pointermove') this.pointer.down = type === 'pointerdown'
        if (type !== 'pointerdown') return
        this.pointer.justPressed = true
        canvas.setPointerCapture(event.pointerId)
      })
    }
  }

  private press(source: string, name: string): void {
    if (name === 'Escape') return this.leave?.()
    if (!this.held.has(source)) this.tapped.add(name)
    this.held.set(source, name)
  }

  private releaseAll(): void {
    this.held.clear()
    this.pointer.down = false
  }

  touchPad(): HTMLElement {
    const key = ([name, label]: (typeof TOUCH_KEYS)[number]): HTMLElement => {
      const release = (): unknown => this.held.delete(`touch ${name}`)
      const press = (event: PointerEvent): void => {
        // Release the implicit pointer capture, so that a thumb can slide from one key to the next.
        if ((event.target as Element).hasPointerCapture(event.pointerId))
          (event.target as Element).releasePointerCapture(event.pointerId)
        if (event.buttons || event.type === 'pointerdown') this.press(`touch ${name}`, name)
      }
      const events =
        name === 'Escape'
          ? { onclick: this.leave }
          : {
              onpointerdown: press,
              onpointerenter: press,
              onpointerup: release,
              onpointerleave: release,
              onpointercancel: release,
            }
      return h(
        'button',
        { type: 'button', 'data-key': name, 'aria-label': `${label} (${name.trim() || 'Space'})`, ...events },
        // The typeface has no arrows to the side, so the style sheet turns this one.
        name.startsWith('Arrow') ? '↑' : label,
      )
    }
    return h(
      'div',
      { class: 'pad', oncontextmenu: (event: Event) => event.preventDefault() },
      ...TOUCH_KEYS.filter(([name]) => name !== 'Escape' || this.leave).map(key),
    )
  }

  private readGamepads(): void {
    const down = new Set<string>()
    for (const pad of navigator.getGamepads?.() ?? []) {
      for (const [index, name] of Object.entries(PAD_BUTTONS))
        if (pad?.buttons[Number(index)]?.pressed) down.add(name)
      for (const [axis, names] of PAD_AXES.entries())
        if (Math.abs(pad?.axes[axis] ?? 0) > DEAD_ZONE) down.add(names[Number(pad!.axes[axis]! > 0)]!)
    }
    for (const [source, name] of this.held)
      if (source.startsWith('pad ') && !down.has(name)) this.held.delete(source)
    for (const name of down) this.press(`pad ${name}`, name)
  }

  /** The state for one update. A key that went down and up since the last one counts as pressed for this one. */
  next(): InputState {
    this.readGamepads()
    const prevPressed = this.pressed
    const justPressed = new Set(this.tapped)
    const pointer = { ...this.pointer, down: this.pointer.down || this.pointer.justPressed }
    this.pressed = new Set([...this.held.values(), ...this.tapped])
    this.tapped.clear()
    this.pointer.justPressed = false
    return {
      pressed: new Set(this.pressed),
      prevPressed,
      justPressed,
      justReleased: new Set([...prevPressed].filter((name) => !this.pressed.has(name))),
      pointer,
    }
  }
}
