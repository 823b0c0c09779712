export type Voice = {
  /** Such as `C4 E4 G4 - . F#3`, where `-` holds the last note and `.` is a rest. */
  notes: string
  wave?: 'square' | 'triangle' | 'sawtooth' | 'sine' | 'noise'
  /** Milliseconds for each note. */
  step?: number
  /** From 0 to 1. */
  volume?: number
}

/** The page's services for the running game. A game is a separate bundle, so they are passed in a global. */
export type GameHost = {
  sound(voice: Voice): void
  music(voices: Voice[]): void
  load(key: string): unknown
  save(key: string, value: unknown): void
}

export const gameHost = (): GameHost => Reflect.get(globalThis, Symbol.for('nose.game'))

/** The global that a game's loops call, if a player has set it. */
export const LOOP_CHECK = 'noseCheckLoop'

/** Where in a project its screenshot is kept. */
export const LABEL_FILE = 'cartridge-label.png'
