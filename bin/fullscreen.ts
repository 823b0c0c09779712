/// <reference lib="dom" />
// Fill the whole display, or stop doing so.

import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['fullscreen'] }

export default async function (): Promise<void> {
  if (!document.fullscreenEnabled) throw 'This browser has no full screen for pages'
  await (document.fullscreenElement
    ? document.exitFullscreen()
    : document.documentElement.requestFullscreen())
}
