// A game's saved data, stored on the Pi. It is fetched before the game starts, so that `load` is synchronous.

import { MAX_SAVE_LENGTH } from '../../../../shared/protocol/messages'
import { api } from '../api'

/** A game may save in every frame, and an SD card should not be written that often. */
const WRITE_MS = 1000

export class Saves {
  private isDirty = false
  private writing?: Promise<void>
  private skipDelay = (): void => {}
  private isClosed = false

  private constructor(
    private readonly game: string,
    private values: Map<string, unknown>,
  ) {}

  static async of(game: string): Promise<Saves> {
    return new Saves(game, new Map(Object.entries(await api<object>('files/saves', { query: { game } }))))
  }

  load(key: string): unknown {
    return structuredClone(this.values.get(key))
  }

  save(key: string, value: unknown): void {
    const text = JSON.stringify(Object.fromEntries(new Map(this.values).set(key, value)))
    // A plain Error, so that it is shown with the game's file and line.
    if (text.length > MAX_SAVE_LENGTH)
      throw new Error(`A game can save at most ${MAX_SAVE_LENGTH} characters`)
    if (text === JSON.stringify(Object.fromEntries(this.values))) return
    this.values = new Map(Object.entries(JSON.parse(text)))
    this.isDirty = true
    this.writing ??= this.write()
  }

  private async write(): Promise<void> {
    while (this.isDirty) {
      this.isDirty = false
      await api('files/saves', {
        method: 'PUT',
        query: { game: this.game },
        body: Object.fromEntries(this.values),
      }).catch(() => (this.isDirty ||= !this.isClosed))
      if (this.isClosed) continue
      await new Promise<void>((resume) => {
        this.skipDelay = resume
        setTimeout(resume, WRITE_MS)
      })
    }
    this.writing = undefined
  }

  async close(): Promise<void> {
    this.isClosed = true
    this.skipDelay()
    await this.writing
  }
}
