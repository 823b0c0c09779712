// The browser's Back button closes an overlay instead of leaving the site: each overlay has an entry in the
// tab's history, and leaving that entry does what Escape does.

import { randomId } from './session-id'

const overlays: { element: HTMLElement; id: string }[] = []
let lengthAtPush = 0

function push(id: string): void {
  if (history.state?.isSpare) history.replaceState({ id }, '')
  else history.pushState({ id }, '')
  lengthAtPush = history.length
}

addEventListener('popstate', () => {
  const top = overlays.at(-1)
  if (!top || history.state?.id === top.id) return
  top.element.dispatchEvent(new KeyboardEvent('keydown', { key: 'Escape', bubbles: true, cancelable: true }))
  // The editor stays open to ask about unsaved text, and then needs its entry again.
  setTimeout(() => overlays.at(-1) === top && push(top.id))
})

/** Returns a function to call when the overlay closes. */
export function closeOnBack(element: HTMLElement): () => void {
  const overlay = { element, id: randomId() }
  overlays.push(overlay)
  push(overlay.id)
  return () => {
    if (overlays.includes(overlay)) overlays.splice(overlays.indexOf(overlay), 1)
    // The entry is kept for the next overlay, because history.back() is asynchronous and could close that one.
    // Not if an iframe may have added entries of its own, which Back would have to step through first.
    const isClean = history.length === lengthAtPush && !element.querySelector('iframe')
    if (history.state?.id === overlay.id && isClean) history.replaceState({ isSpare: true }, '')
  }
}
