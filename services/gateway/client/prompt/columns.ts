// The columns that reach a stage of a pipe, for Tab. The server finds them by sampling the stages before it.

import { api } from '../api'
import { state } from '../state'

/** Long enough for one line to be typed without asking again, and short enough to notice an edited file. */
const FRESH_MS = 5000

let last: { key: string; at: number; columns: Promise<string[]> } | undefined

export function columnsFrom(source: string): Promise<string[]> {
  const body = { source, session: sessionStorage.getItem('session') }
  const key = JSON.stringify([source, state.session])
  if (last?.key !== key || Date.now() - last.at > FRESH_MS) {
    const columns = api<string[]>('files/columns', { method: 'POST', body }).catch(() => [])
    last = { key, at: Date.now(), columns }
  }
  return last.columns
}
