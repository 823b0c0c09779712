// Keys, gamepads, the on-screen pad and the pointer, gathered between updates.

import { plainKey } from '../../base/dom'
import { GAME_SCREEN, type InputState } from '../types'
import { touchPad } from './touch-pad'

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

/** Holds keys as they were typed, for a game that takes text. `has` also knows them by their plain letters. */
class Keys extends Set<string> {
  readonly #plain: Map<string, string>

  constructor(names: Iterable<string>, plain: Map<string, string>) {
    super(names)
    this.#plain = plain
  }

  override has(name: string): boolean {
    if (super.has(name)) return true
    for (const typed of this) if (this.#plain.get(typed) === name) return true
    return false
  }
}

export class GameInput {
  /**
   * The key name for each physical key or button that is down. Keyed by source, since a key that went down as
   * `a` may come up as `A`.
   */
  private readonly held = new Map<string, string>()
  private readonly tapped = new Set<string>()
  private pressed = new Set<string>()
  /** The letter that a key would have given but for Caps Lock, or another alphabet. */
  private readonly plain = new Map<string, string>()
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
        return event.ctrlKey && plainKey(event) === 'c' && leave?.()
      event.preventDefault()
      if (event.repeat) return undefined
      this.plain.set(event.key, event.shiftKey ? event.key : plainKey(event))
      return this.press(event.code || event.key, event.key)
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
    return touchPad({
      leave: this.leave,
      press: (source, name, isSlide) =>
        // A thumb that slides on to a diagonal has not pressed its arrow again.
        isSlide && this.pressed.has(name) ? this.held.set(source, name) : this.press(source, name),
      release: (source) => this.held.delete(source),
    })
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
    const keys = (names: Iterable<string>): Keys => new Keys(names, this.plain)
    const justPressed = keys(this.tapped)
    const pointer = { ...this.pointer, down: this.pointer.down || this.pointer.justPressed }
    this.pressed = new Set([...this.held.values(), ...this.tapped])
    this.tapped.clear()
    this.pointer.justPressed = false
    return {
      pressed: keys(this.pressed),
      prevPressed: keys(prevPressed),
      justPressed,
      justReleased: keys([...prevPressed].filter((name) => !this.pressed.has(name))),
      pointer,
    }
  }
}
