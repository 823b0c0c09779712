// A tune as a grid: a column for each step, and a row for each pitch.

import { messageOf } from '../../../../../../shared/base/problem'
import { pitchOf, Synth, trackOf } from '../../../../../../shared/games/player/audio'
import { button, h } from '../../../dom'
import type { Art } from './art'
import { Board, fitsBoard } from './board'
import type { Cell } from './grid-edits'

const NAMES = 'C C# D D# E F F# G G# A A# B'.split(' ')
/** From C0 to B9, which is all that one digit can name. */
const HIGHEST = 119
const MIDDLE_C = 48
/** Rows above and below the tune's own notes, and empty steps after it. */
const ROOM = { rows: 4, steps: 4 }
/** A step, as it is written. Between steps stand spaces, bars and line breaks. */
const WORD = /\\n|([^\s|\\]+)/g

const nameOf = (pitch: number): string => `${NAMES[pitch % 12]}${Math.floor(pitch / 12)}`
const wordsIn = (raw: string): string[] => [...raw.matchAll(WORD)].flatMap(([, word]) => word ?? [])

/** The same text with these steps, keeping its bars and line breaks. */
export function withWords(raw: string, words: string[]): string {
  const count = wordsIn(raw).length
  let step = 0
  const more = words.slice(count).join(' ')
  if (count === 0) return more + raw
  return raw.replace(WORD, (written, word) => {
    if (!word) return written
    step++
    return [words[step - 1], step === count && more].filter(Boolean).join(' ')
  })
}

export class NoteGrid {
  readonly board = new Board({
    press: (cell) => {
      this.pressed = cell
      this.wasOn = this.pitches[cell.x] === this.pitchAt(cell) && this.words[cell.x] !== '-'
      this.set(cell.x, this.wasOn ? '.' : nameOf(this.pitchAt(cell)))
      this.draw()
    },
    drag: ({ x }) => {
      if (x <= this.pressed.x) return
      this.set(this.pressed.x, nameOf(this.pitchAt(this.pressed)))
      this.set(x, '-')
    },
    release: () => {
      const word = this.words[this.pressed.x]!
      if (word !== '.') this.sound([{ ...this.art.voices[0], notes: `${word} -` }])
      this.commit()
    },
    type: (character, { x }) => {
      if (character === 'p') return this.play()
      if (character !== '-' && character !== '.') return
      this.set(x, character)
      this.commit()
    },
  })
  readonly tools = [
    button('Play', () => this.play()),
    button('Stop', () => this.stop()),
    button('Shorter', () => this.shorten(), 'Remove the last step'),
  ]
  readonly footer = h('p', {}, 'Click for a note, drag right to hold it, and click it again for a rest.')
  private synth?: Synth
  private art!: Art
  private words: string[] = []
  /** What sounds at each step. */
  private pitches: (number | undefined)[] = []
  private range = { low: 0, high: 0 }
  private pressed: Cell = { x: 0, y: 0 }
  private wasOn = false

  constructor(private readonly write: (raw: string) => void) {}

  /** Gives the reason if the text cannot be shown. */
  show(art: Art): string | undefined {
    try {
      trackOf({ notes: art.voices[0]!.notes })
    } catch (error) {
      return messageOf(error)
    }
    const isOther = art.from !== this.art?.from
    this.art = art
    this.words = wordsIn(art.raw)
    this.findPitches()
    const used = this.pitches.filter((pitch) => pitch !== undefined)
    if (used.length === 0) used.push(MIDDLE_C, MIDDLE_C + 7)
    const [low, high] = [Math.min(...used), Math.max(...used)]
    // The rows stay where they are under the hand, until a note reaches their edge.
    if (isOther || low <= this.range.low || high >= this.range.high) {
      const top = this.range.high
      this.range = { low: Math.max(0, low - ROOM.rows), high: Math.min(HIGHEST, high + ROOM.rows) }
      const { x, y } = this.board.cursor
      this.board.cursor = isOther
        ? { x: 0, y: this.range.high - used[0]! }
        : { x, y: y + this.range.high - top }
    }
    if (!fitsBoard(this.words.length + ROOM.steps, this.range.high - this.range.low + 1))
      return 'This tune is too long for the grid.'
    this.board.canvas.ariaLabel = 'Notes. Arrows move, Space sets a note, - holds, a dot rests, and P plays.'
    this.draw()
    if (isOther) this.board.moveTo(this.board.cursor)
    return undefined
  }

  private pitchAt({ y }: Cell): number {
    return this.range.high - y
  }

  private findPitches(): void {
    let sounding: number | undefined
    this.pitches = this.words.map((word) => {
      if (word !== '-') sounding = word === '.' ? undefined : pitchOf(word)
      return sounding
    })
  }

  private set(step: number, word: string): void {
    while (this.words.length < step) this.words.push('.')
    this.words[step] = word
    this.findPitches()
  }

  private commit(): void {
    this.write(withWords(this.art.raw, this.words))
  }

  private shorten(): void {
    const last = [...this.art.raw.matchAll(WORD)].findLast(([, word]) => word)
    if (!last) return
    const { raw } = this.art
    this.write(raw.slice(0, last.index).replace(/[ |]+$/, '') + raw.slice(last.index + last[0].length))
  }

  private draw(): void {
    this.board.show({
      columns: this.words.length + ROOM.steps,
      rows: this.range.high - this.range.low + 1,
      draw: (canvas, cell, side) => {
        const pitch = this.pitchAt(cell)
        const [isOn, isHeld] = [this.pitches[cell.x] === pitch, this.words[cell.x] === '-']
        const isPast = cell.x >= this.words.length
        const key = nameOf(pitch).includes('#') ? '#2a2270' : '#41389a'
        canvas.fillStyle = isOn ? '#edf171' : isPast ? `${key}66` : key
        const overlap = isOn && isHeld ? 1 : 0
        canvas.fillRect(-overlap, 0, side + overlap, side)
        if (isOn ? isHeld : cell.x > 0 || nameOf(pitch).includes('#')) return
        canvas.fillStyle = isOn ? 'black' : '#d3cdff'
        canvas.font = `${Math.round(side * 0.6)}px monospace`
        canvas.fillText(nameOf(pitch), side / 2, side / 2 + 1, side)
      },
      describe: (cell) =>
        `Step ${cell.x + 1}, ${nameOf(this.pitchAt(cell))}: ${this.words[cell.x] ?? 'the end'}`,
    })
  }

  private sound(voices: Art['voices']): void {
    this.stop()
    this.synth = new Synth()
    this.synth.unlock()
    try {
      for (const voice of voices) this.synth.sound(voice)
    } catch (error) {
      this.board.status.textContent = messageOf(error)
    }
  }

  /** Once through, with the other voices of its music. */
  play(): void {
    this.sound(this.art.voices)
  }

  stop(): void {
    this.synth?.close()
    this.synth = undefined
  }
}
