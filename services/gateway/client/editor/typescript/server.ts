// Asks the project's language server. Each question is one request that carries the unsaved text, so there is
// no connection to lose: a server that has stopped is started again by the next question.

import type { Text } from '@codemirror/state'
import type { Position, TextEdit } from 'vscode-languageserver-protocol'
import { type Documents, isScript, MAX_CHECKED_LENGTH } from '../../../../../shared/protocol/editor'
import { request } from '../../api'
import type { OpenFile } from '../open-file'
import type { OpenFiles } from '../open-files'
import type { Project } from '../project'

export const isChecked = ({ path, state }: OpenFile): boolean =>
  isScript(path) && state.doc.length <= MAX_CHECKED_LENGTH

export function positionOf(doc: Text, offset: number): Position {
  const { number, from } = doc.lineAt(offset)
  return { line: number - 1, character: offset - from }
}

export function offsetOf(doc: Text, { line, character }: Position): number {
  if (line >= doc.lines) return doc.length
  const { from, to } = doc.line(line + 1)
  return Math.min(from + character, to)
}

export const changeOf = (
  doc: Text,
  { range, newText }: TextEdit,
): { from: number; to: number; insert: string } => ({
  from: offsetOf(doc, range.start),
  to: offsetOf(doc, range.end),
  insert: newText,
})

export class Server {
  /** After this no question is sent, since it would start the server again. */
  isClosed = false

  constructor(
    readonly project: Project,
    readonly files: OpenFiles,
  ) {}

  /** The unsaved files, and these. A stray \r would count as a line's end there and not here, so it goes as a space. */
  documents(...more: OpenFile[]): Documents {
    const files = [...more, ...this.files.dirty].filter(isChecked)
    return Object.fromEntries(
      files.map(({ path, state }) => [path, state.doc.toString().replace(/\r(?!\n)/g, ' ')]),
    )
  }

  async ask<T>(
    method: string,
    file: OpenFile,
    params: object = {},
    { documents = this.documents(file), signal }: { documents?: Documents; signal?: AbortSignal } = {},
  ): Promise<T | null> {
    if (this.isClosed || !isChecked(file)) return null
    const [query, body] = [{ project: this.project.name }, { method, path: file.path, params, documents }]
    return (await request('files/editor-language', { method: 'POST', query, body, signal })).json()
  }

  stop(): void {
    const query = { project: this.project.name }
    request('files/editor-language', { method: 'DELETE', query, keepalive: true }).catch(() => {})
  }
}
