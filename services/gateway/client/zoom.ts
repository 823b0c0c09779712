// The browser's zoom, which no API reports. It is worked out from what zooming does: the pixel ratio changes,
// and the window's width in real pixels does not. Moving to another monitor changes both.

import { StoredValue } from './storage'

/** Browsers round the window's width to whole CSS pixels. */
const TOLERANCE = 0.02

const isNear = (a: number, b: number): boolean => Math.abs(a / b - 1) < TOLERANCE

/** Gives a function that returns the zoom, where 1 is 100%. Call that on every resize. */
export function trackZoom(): () => number {
  // The browser remembers a site's zoom, so the page must too.
  const kept = new StoredValue<{ ratio: number; zoom: number }>(localStorage, 'zoom')
  let last = { ratio: devicePixelRatio, width: innerWidth }
  let zoom = kept.get()?.ratio === last.ratio ? kept.get()!.zoom : 1
  return () => {
    const now = { ratio: devicePixelRatio, width: innerWidth }
    if (now.ratio !== last.ratio) {
      if (isNear(now.ratio * now.width, last.ratio * last.width)) zoom *= now.ratio / last.ratio
      if (isNear(zoom, 1)) zoom = 1
      kept.set({ ratio: now.ratio, zoom })
    }
    last = now
    return zoom
  }
}
