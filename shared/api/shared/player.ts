// Puts a game on a page of an app's own.

import { playOnDevice } from '../../games/player/on-device'
import type { Game } from '../../games/types'

/**
 * Plays a game inside an element, and gives a function that ends it. Its saves are kept on the device, by `name`.
 * `play('dodge', () => import('../bin/dodge'), document.body)`
 */
export function play(name: string, importGame: () => Promise<object>, parent: Element): () => void {
  const leave = (): void => (document.activeElement as HTMLElement | null)?.blur()
  const player = playOnDevice(importGame as () => Promise<Game>, { name, isInline: true, leave })
  parent.append(player.element)
  if (document.activeElement === document.body) player.canvas.focus({ preventScroll: true })
  return () => {
    player.element.remove()
    void player.close()
  }
}
