// Keeps a framed page from taking keys that were meant for the editor. No browser setting stops a page's script
// from taking the focus, so the page is loaded in a pause, and has to give the focus back.

/** For this long after it has loaded, or after a key, a page that takes the focus was not asked to. */
const SETTLE_MS = 1000
/** Longer than the time between two keys of someone who is typing. */
const PAUSE_MS = 500

export class TypingGuard {
  private readonly closed = new AbortController()
  private typedAt = -Infinity
  private loadedAt = Infinity
  private waiting?: ReturnType<typeof setTimeout>
  private focused?: HTMLElement

  constructor(private readonly holder: HTMLElement) {
    const options = { signal: this.closed.signal, capture: true }
    addEventListener('keydown', (event) => this.onKey(event as KeyboardEvent), options)
    addEventListener('focusin', ({ target }) => (this.focused = target as HTMLElement), options)
    addEventListener('blur', () => this.keepFocus(), { signal: this.closed.signal })
  }

  private onKey({ key, ctrlKey, metaKey }: KeyboardEvent): void {
    const isText = !ctrlKey && !metaKey && !/^(?:Tab|Shift|F\d+)$/.test(key)
    if (isText) this.typedAt = performance.now()
  }

  private keepFocus(): void {
    const { holder, focused } = this
    const isUnasked =
      performance.now() < Math.max(this.loadedAt, this.typedAt) + SETTLE_MS && !holder.matches(':hover')
    if (isUnasked && focused?.matches('input, [contenteditable]'))
      setTimeout(() => holder.contains(document.activeElement) && focused.focus())
  }

  watch(frame: HTMLIFrameElement): void {
    this.loadedAt = Infinity
    frame.addEventListener('load', () => (this.loadedAt = performance.now()), { once: true })
  }

  inPause(work: () => void): void {
    clearTimeout(this.waiting)
    const wait = this.typedAt + PAUSE_MS - performance.now()
    if (wait > 0) this.waiting = setTimeout(() => this.inPause(work), wait)
    else work()
  }

  close(): void {
    clearTimeout(this.waiting)
    this.closed.abort()
  }
}
