/// <reference lib="dom" />
// Fill the whole display, or stop doing so.

import { Problem } from '@/problem'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['fullscreen'] }

export default async function (): Promise<void> {
  if (!document.fullscreenEnabled) throw new Problem('This browser has no full screen for pages')
  await (document.fullscreenElement
    ? document.exitFullscreen()
    : document.documentElement.requestFullscreen())
}
