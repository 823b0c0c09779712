// The title card and the score line that the built-in games share.

import type { GameContext, InputState } from '@/shared/game'

export const isStart = ({ justPressed, pointer }: InputState): boolean =>
  justPressed.has(' ') || justPressed.has('Enter') || pointer.justPressed

export function drawScores(screen: GameContext, left: string, right: string): void {
  screen.text(left, 30, 22, 7)
  screen.text(right, screen.width - 30 - right.length * 16, 22, 1)
}

export function drawCard(screen: GameContext, title: string, help: string): void {
  screen.rrectfill(190, 180, 580, 180, 12, '#000000dd')
  screen.rrect(190, 180, 580, 180, 12, 14)
  screen.centerText(`${title}\n`, 7, 40)
  screen.centerText(`\n\n\n${help}\nSPACE STARTS, ESC LEAVES`, 15)
}
