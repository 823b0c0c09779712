// A small synthesiser: notes written as text, played through Web Audio.

import type { Voice } from '../host'

/** Tunes are scheduled this far ahead, in seconds. */
const LOOK_AHEAD = 0.3
const MAX_NOTES = 4096

type Note = { frequency: number; start: number; steps: number }
type Track = { notes: Note[]; steps: number; voice: Required<Voice> }

/**
 * Semitones above C0. A bad note is a bug in the game, so it throws a plain Error, which is shown with the game's file and line.
 */
export function pitchOf(word: string): number {
  const [, letter, accidental, octave] = /^([a-g])([#b]?)(\d)$/i.exec(word) ?? []
  if (!letter)
    throw new Error(`"${word}" is not a note. Write notes as C4 or F#3, with - to hold one and . to rest`)
  const semitone =
    'c d ef g a b'.indexOf(letter.toLowerCase()) + (accidental === '#' ? 1 : accidental ? -1 : 0)
  return Number(octave) * 12 + semitone
}

const frequencyOf = (word: string): number => 440 * 2 ** ((pitchOf(word) - pitchOf('A4')) / 12)

export function trackOf({ notes: text, wave = 'square', step = 80, volume = 0.5 }: Voice): Track {
  const words = text.split(/[\s|]+/).filter(Boolean)
  if (words.length > MAX_NOTES || !(step >= 5))
    throw new Error(`A voice has up to ${MAX_NOTES} steps, each of 5 ms or more`)
  const notes: Note[] = []
  for (const [start, word] of words.entries()) {
    const last = notes.at(-1)
    if (word === '-' && last && last.start + last.steps === start) last.steps++
    else if (word !== '.' && word !== '-') notes.push({ frequency: frequencyOf(word), start, steps: 1 })
  }
  return { notes, steps: Math.max(1, words.length), voice: { notes: text, wave, step, volume } }
}

export class Synth {
  private context?: AudioContext
  private noise?: AudioBuffer
  private tune?: { output: GainNode; tracks: (Track & { nextAt: number })[] }

  private get audio(): AudioContext {
    this.context ??= new AudioContext()
    return this.context
  }

  private source(wave: Required<Voice>['wave'], frequency: number): AudioScheduledSourceNode {
    if (wave !== 'noise') return new OscillatorNode(this.audio, { type: wave, frequency })
    if (!this.noise) {
      this.noise = new AudioBuffer({ length: 22_050, sampleRate: 22_050 })
      this.noise.copyToChannel(
        Float32Array.from({ length: 22_050 }, () => Math.random() * 2 - 1),
        0,
      )
    }
    return new AudioBufferSourceNode(this.audio, {
      buffer: this.noise,
      loop: true,
      playbackRate: frequency / 880,
    })
  }

  private schedule({ notes, voice }: Track, at: number, output: AudioNode): void {
    for (const { frequency, start, steps } of notes) {
      const [from, to] = [at + (start * voice.step) / 1000, at + ((start + steps) * voice.step) / 1000]
      const [source, envelope] = [this.source(voice.wave, frequency), new GainNode(this.audio, { gain: 0 })]
      // Fade each note in and out over 2 ms, or it clicks.
      const level = Math.min(1, voice.volume) * 0.2
      envelope.gain
        .setValueAtTime(0, from)
        .linearRampToValueAtTime(level, from + 0.002)
        .linearRampToValueAtTime(level * 0.5, to - 0.002)
        .linearRampToValueAtTime(0, to)
      source.connect(envelope).connect(output)
      source.start(from)
      source.stop(to)
    }
  }

  /** One that is not to be heard is still checked. */
  sound(voice: Voice, isHeard = true): void {
    const track = trackOf(voice)
    if (!isHeard) return
    // Browsers keep audio off until a key is pressed. Sounds from before then would all come at once.
    if (this.audio.state === 'running' || navigator.userActivation?.hasBeenActive)
      this.schedule(track, this.audio.currentTime, this.audio.destination)
  }

  music(voices: Voice[]): void {
    this.tune?.output.disconnect()
    this.tune = undefined
    if (voices.length === 0) return
    const output = new GainNode(this.audio)
    output.connect(this.audio.destination)
    this.tune = {
      output,
      tracks: voices.map((voice) => ({ ...trackOf(voice), nextAt: this.audio.currentTime + 0.05 })),
    }
  }

  /** Call it each frame, to keep the tune going. */
  tick(): void {
    // iOS says `interrupted` after a call or a locked screen, and refuses to resume until that is over.
    const isSilenced = /^(?:suspended|interrupted)$/.test(this.context?.state ?? '')
    if (isSilenced && navigator.userActivation?.hasBeenActive !== false) this.audio.resume().catch(() => {})
    for (const track of this.tune?.tracks ?? []) {
      track.nextAt = Math.max(track.nextAt, this.audio.currentTime)
      for (
        ;
        track.nextAt < this.audio.currentTime + LOOK_AHEAD;
        track.nextAt += (track.steps * track.voice.step) / 1000
      )
        this.schedule(track, track.nextAt, this.tune!.output)
    }
  }

  /** Call it while handling a touch: Safari starts audio at no other time. */
  unlock(): void {
    if (this.audio.state !== 'running') this.audio.resume().catch(() => {})
  }

  pause(): void {
    void this.context?.suspend()
  }

  close(): void {
    void this.context?.close()
  }
}
