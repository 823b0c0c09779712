/// <reference lib="dom" />
// Switch between cinema, a 960×540 screen, and tall, which is as tall as the window.

import { terminal } from '@/browser'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['mode', 'mode tall'] }

export default function (mode?: 'cinema' | 'tall'): string {
  const next = mode ?? (terminal.session().mode === 'tall' ? 'cinema' : 'tall')
  terminal.setMode(next)
  return next
}
