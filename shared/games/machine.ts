import type { Voice } from '../api/shared/game'

/** What the page lends to the running game. A game is bundled apart from the page, so they meet at a global. */
export type Machine = {
  sound(voice: Voice): void
  music(voices: Voice[]): void
  load(key: string): unknown
  save(key: string, value: unknown): void
}

export const machine = (): Machine => Reflect.get(globalThis, Symbol.for('nose.game'))
