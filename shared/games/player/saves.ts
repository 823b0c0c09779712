// A game's saved data. It is read before the game starts, so that `load` is synchronous.

import { MAX_SAVE_LENGTH } from '../../protocol/messages'

/** A game may save in every frame, and an SD card should not be written that often. */
const WRITE_MS = 1000

export class Saves {
  private values: Map<string, unknown>
  private isDirty = false
  private writing?: Promise<void>
  private skipDelay = (): void => {}
  private isClosed = false

  constructor(
    saved: object,
    private readonly store: (saved: object) => Promise<unknown>,
    private readonly delayMs = WRITE_MS,
  ) {
    this.values = new Map(Object.entries(saved))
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
      await this.store(Object.fromEntries(this.values)).catch(() => (this.isDirty ||= !this.isClosed))
      if (this.isClosed) continue
      await new Promise<void>((resume) => {
        this.skipDelay = resume
        setTimeout(resume, this.delayMs)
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
