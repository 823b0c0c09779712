// The server's WebSocket messages. Only types and limits live here, so the browser imports it freely.
// The browser's messages are in requests.ts, with their schemas.

import type { Shape } from './shape'

export type Table = {
  /** Empty for a single record, which is shown with one field and its value on each row. */
  columns: { name: string; numeric: boolean }[]
  rows: string[][]
  more?: string
}

/** What a command's own code may put on the page. Beside `html`, `text` is for terminals that have no page. */
export type Markup = { text?: string; html?: string; script?: string }

export type Output =
  null | string | Markup | { table: Table } | { game: string } | { browser: string; args: unknown[] }

export type Report = {
  message: string
  hint?: string
  excerpt?: { where?: string; before: string; culprit: string; after: string }
}

export type Result = {
  status: 'ok' | 'error'
  output: Output
  report?: Report
  /** The whole value, when the input asked for it. */
  json?: string
}

export type SessionState = {
  NOSE_DIR: string
  project: string
  cwd: string
  mode: string
  hostname: string
  variables: string[]
  [key: string]: unknown
}

export type Progress = { label: string; done: number; total?: number }
export type Machine = { version: string; memory: number; free: number; cores: number }
export type Catalog = { shapes: Shape[]; apps: string[]; hasFont: boolean }
/** `status` is `online`, or else says why not. */
export type ShareStatus = {
  app: string
  url: string | null
  status: string
  password?: boolean
  until?: string | null
}

/** Kept in the session's numbered log, so that a tab can catch up. */
export type SessionEvent =
  | { type: 'input'; id: string; data: string }
  | { type: 'running'; id: string }
  | { type: 'output'; id: string; data: Result }
  | { type: 'stream:start' | 'stream:end'; id: string; session: string; data: null }
  | { type: 'stream:append' | 'stream:replace'; id: string; session: string; data: Output; partial?: boolean }
  | { type: 'notice' | 'error'; data: string }
  | { type: 'question'; id: string; data: { question: string; hidden: boolean } }
  | { type: 'game:start'; id: string; data: string }
  | { type: 'session:update'; data: Partial<SessionState> }

export type ServerMessage =
  | (SessionEvent & { seq?: number })
  | { type: 'session:start'; data: SessionState; after: number; upTo: number; machine: Machine; run: string }
  /** The tab has caught up. `open` are the lines that had no answer yet at entry `upTo`. */
  | { type: 'ready'; open: string[]; upTo: number }
  | { type: 'missed'; data: number }
  | { type: 'progress'; id: string; data: Progress }
  | { type: 'commands'; data: string[]; shapes: Shape[]; hasFont: boolean }
  | { type: 'apps'; data: string[] }
  | { type: 'shares'; data: ShareStatus[] }
  | { type: 'changed'; data: string }
  | { type: 'pong' }

/** Room for a pasted script of several thousand lines. Anything longer belongs in a file. */
export const MAX_SOURCE_LENGTH = 256_000
/** The largest file that the editor opens, and so about the largest message. */
export const MAX_EDIT_BYTES = 4_000_000
/** The WebSocket's close code when the token is no longer valid. */
export const LOGGED_OUT = 4001
/** A game's saved data, in characters of JSON: room for levels and score tables, and small enough to send at every save. */
export const MAX_SAVE_LENGTH = 256_000
export const CANCELLED = 'Cancelled'
