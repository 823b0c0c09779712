// The page, for commands that run in the browser.

import type { SessionState } from '../protocol/messages'
import type { Shape } from '../protocol/shape'

export type Terminal = {
  session(): SessionState & { sessionId: string }
  commands(): Shape[]
  /** Runs a line, as if it had been typed. */
  run(line: string): void
  clear(): void
  setMode(mode: 'cinema' | 'tall'): void
  edit(path: string): Promise<void>
  /** With no address, opens the project's webapp. */
  browse(url?: string): Promise<void>
  /** A folder is saved as a .tar.gz. */
  download(path: string): Promise<void>
  /** Opens the file picker, to upload to the current folder. */
  upload(options?: { folder?: boolean }): void
  logout(): Promise<void>
}

// A command is a separate bundle from the page, so the page passes this in a global.
export const terminal: Terminal = Reflect.get(globalThis, Symbol.for('nose.terminal'))
