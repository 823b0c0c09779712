// Keeps a framed page from taking keys that were meant for the editor. No browser setting stops a page's script
// from taking the focus, not even `inert`. So the page is loaded in a pause, and has to give the focus back.

/** For this long after it has loaded, or after a key, a page that takes the focus was not asked to. */
const SETTLE_MS = 1000
/** Longer than the time between two keys of someone who is typing. */
const PAUSE_MS = 500

/** Chromium puts timers behind key events, which would reach the page meanwhile. */
const soon = (work: () => unknown): unknown =>
  globalThis.scheduler?.postTask(work, { priority: 'user-blocking' }) ?? setTimeout(work)

export class TypingGuard {
  private readonly closed = new AbortController()
  private typedAt = -Infinity
  private loadedAt = Infinity
  private waiting?: ReturnType<typeof setTimeout>
  private focused?: HTMLElement
  private hasTakenFocus = false

  /** `load` puts a new frame into the holder. */
  constructor(
    private readonly holder: HTMLElement,
    private readonly load: () => void,
  ) {
    const options = { signal: this.closed.signal, capture: true }
    addEventListener('keydown', (event) => this.onKey(event as KeyboardEvent), options)
    addEventListener('focusin', ({ target }) => (this.focused = target as HTMLElement), options)
    addEventListener('blur', () => this.keepFocus(), { signal: this.closed.signal })
  }

  private onKey({ key, ctrlKey, metaKey }: KeyboardEvent): void {
    if (ctrlKey || metaKey || /^(?:Tab|Shift|F\d+)$/.test(key)) return
    this.typedAt = performance.now()
    // A key can arrive before the focus is back, so a page that is known to take it starts again in the next pause.
    if (!this.hasTakenFocus || this.loadedAt !== Infinity || !this.holder.firstChild) return
    this.holder.replaceChildren()
    this.loadInPause()
  }

  private keepFocus(): void {
    const { holder, focused } = this
    // Only time can tell a click from a script: over a frame in another process, `:hover` stays where it was.
    const isUnasked =
      performance.now() < Math.max(this.loadedAt, this.typedAt) + SETTLE_MS && !holder.matches(':hover')
    if (!isUnasked || !focused?.matches('input, [contenteditable]')) return
    soon(() => {
      if (!holder.contains(document.activeElement)) return
      this.hasTakenFocus = true
      focused.focus()
    })
  }

  watch(frame: HTMLIFrameElement): void {
    this.loadedAt = Infinity
    frame.addEventListener('load', () => (this.loadedAt = performance.now()), { once: true })
  }

  loadInPause(): void {
    clearTimeout(this.waiting)
    const wait = this.typedAt + PAUSE_MS - performance.now()
    if (wait > 0) this.waiting = setTimeout(() => this.loadInPause(), wait)
    else this.load()
  }

  close(): void {
    clearTimeout(this.waiting)
    this.closed.abort()
  }
}
