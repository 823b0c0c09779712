// A file in the editor: its text, cursor and undo history, and what is on disk.

import { historyField } from '@codemirror/commands'
import { EditorState, type Extension, type StateEffect, Text } from '@codemirror/state'
import type { EditableText } from '../../../../shared/text/editing'
import { api } from '../api'
import { StoredValue } from '../storage'

/** How many files keep their cursor and undo history once closed, and at what size. The storage holds 5 MB. */
const REMEMBERED = { files: 20, length: 150_000 }

type Memory = { path: string; cursor: number; state?: { doc: string } }

const memories = new StoredValue<Memory[]>(sessionStorage, 'editor files')
const FIELDS = { history: historyField }

/** Unsaved text, with the stamp of the file that it was made from. */
export const draftOf = (path: string): StoredValue<EditableText> =>
  new StoredValue(localStorage, `draft ${path}`)

export const readFile = (path: string, cwd = '/'): Promise<EditableText & { path: string }> =>
  api('files/text', { query: { path, cwd } })

/** Split on \n only, so that a stray \r stays in the text and is saved unchanged. */
export const docOf = (text: string): Text => Text.of(text.split('\n'))

function restore(path: string, text: string, extensions: Extension): EditorState {
  const { cursor = 0, state } = memories.get()?.find((memory) => memory.path === path) ?? {}
  if (state?.doc === text) return EditorState.fromJSON(state, { extensions }, FIELDS)
  return EditorState.create({
    doc: docOf(text),
    selection: { anchor: Math.min(cursor, text.length) },
    extensions,
  })
}

export class OpenFile {
  state: EditorState
  scroll?: StateEffect<unknown>
  saved: { doc: Text; stamp: string }
  /** The stamp of a change on disk that has been warned of. */
  warnedOf?: string
  caveat?: string
  isDraftKept = true

  constructor(
    readonly path: string,
    onDisk: EditableText,
    extensions: Extension,
  ) {
    const draft = draftOf(path).get()
    const { text, stamp } = draft && draft.text !== onDisk.text ? draft : onDisk
    this.caveat = onDisk.caveat
    this.state = restore(path, text, extensions)
    this.saved = { doc: text === onDisk.text ? this.state.doc : docOf(onDisk.text), stamp }
    this.keepDraft()
  }

  get isDirty(): boolean {
    return !this.state.doc.eq(this.saved.doc)
  }

  keepDraft(): void {
    const draft = this.isDirty ? { text: this.state.doc.toString(), stamp: this.saved.stamp } : undefined
    this.isDraftKept = draftOf(this.path).set(draft)
  }

  /** Fails with status 409 if the file has changed on disk, unless it `overwrites`. */
  async save(overwrites: boolean): Promise<void> {
    const { doc } = this.state
    const body = { text: doc.toString(), stamp: overwrites ? undefined : this.saved.stamp }
    const { stamp } = await api<EditableText>('files/text', {
      method: 'PUT',
      query: { path: this.path },
      body,
    })
    this.saved = { doc, stamp }
    this.keepDraft()
  }

  remember(): void {
    const { path, state } = this
    // Another tab with the same file may have replaced the draft, or dropped it.
    if (this.isDirty) this.keepDraft()
    const whole = state.doc.length < REMEMBERED.length ? state.toJSON(FIELDS) : undefined
    const fits = JSON.stringify(whole ?? '').length < REMEMBERED.length
    const others = memories.get()?.filter((memory) => memory.path !== path) ?? []
    const memory = { path, cursor: state.selection.main.head, state: fits ? whole : undefined }
    memories.set([memory, ...others].slice(0, REMEMBERED.files))
  }
}
