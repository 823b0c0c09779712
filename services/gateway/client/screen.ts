// The virtual screen, scaled to fit the window.

import { closeOnBack } from './back'
import { h } from './dom'
import { StoredValue } from './storage'
import { trackZoom } from './zoom'

export type Mode = 'cinema' | 'tall'
export type Screen = {
  element: HTMLElement
  mode(): Mode
  setMode(mode: Mode): void
  /**
   * Puts an editor, a browser or a game in front of the terminal. The browser's Back button sends it an Escape
   * key. Returns a function that removes it.
   */
  cover(overlay: HTMLElement): () => void
}

export const SCREEN = { width: 960, height: 540 }
/** Below this the text would be too small, so the screen gets fewer columns instead. */
const SMALLEST_SCALE = 0.8
/** The compact screen has 16px text, shown at 12. iOS zooms in on any field with less than 16. */
const COMPACT_SCALE = 0.75
/** Zoomed in further than this, so few columns are left that the compact layout is needed. */
const COMPACT_ZOOM = 1.4

export function createScreen(): Screen {
  const element = h('main', { id: 'screen' })
  const chosen = new StoredValue<Mode>(localStorage, 'mode')
  const mode = (): Mode => chosen.get() ?? 'cinema'
  const zoomNow = trackZoom()

  function fit(): void {
    const view = visualViewport?.scale === 1 ? visualViewport : undefined
    const [width, height] = [view?.width ?? innerWidth, view?.height ?? innerHeight]
    // Fitted to the window as it would be at 100%, or the fit would undo the browser's zoom.
    const zoom = zoomNow()
    const wanted =
      zoom * Math.min(width / SCREEN.width, mode() === 'cinema' ? height / SCREEN.height : Infinity)
    const isCompact = wanted < SMALLEST_SCALE || zoom > COMPACT_ZOOM
    const scale = wanted < SMALLEST_SCALE ? COMPACT_SCALE : wanted * (isCompact ? COMPACT_SCALE : 1)
    const size = {
      width: isCompact ? width / scale : SCREEN.width / zoom,
      height: isCompact || mode() === 'tall' ? height / scale : SCREEN.height / zoom,
    }
    const [left, top] = [
      (width - size.width * scale) / 2,
      (height - size.height * scale) / 2 + (view?.offsetTop ?? 0),
    ]
    element.dataset.mode = mode()
    element.classList.toggle('compact', isCompact)
    element.style.cssText = `--scale:${scale};width:${size.width}px;height:${size.height}px;transform:translate(${Math.round(left)}px,${Math.round(top)}px) scale(${scale})`
  }

  for (const event of ['resize', 'scroll']) visualViewport?.addEventListener(event, fit)
  addEventListener('resize', fit)
  fit()
  document.body.append(element)

  return {
    element,
    mode,
    setMode(next): void {
      chosen.set(next)
      fit()
    },
    cover(overlay): () => void {
      const sync = (): void => {
        for (const child of element.children)
          (child as HTMLElement).inert = child !== element.lastElementChild
      }
      element.append(overlay)
      sync()
      const leaveHistory = closeOnBack(overlay)
      return () => {
        leaveHistory()
        overlay.remove()
        sync()
        element.lastElementChild?.querySelector<HTMLElement>('.cm-content, canvas')?.focus()
      }
    },
  }
}
