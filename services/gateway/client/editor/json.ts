// Marks the first mistake in a JSON file.

import { ensureSyntaxTree } from '@codemirror/language'
import type { Diagnostic } from '@codemirror/lint'
import type { EditorState } from '@codemirror/state'
import { MAX_CHECKED_LENGTH } from '../../../../shared/protocol/editor'

/** These are named .json, but their readers allow comments. */
const LENIENT = /\/(?:[tj]sconfig[^/]*|\.[^/]*|\.(?:vscode|devcontainer)\/[^/]*)\.json$/i
const PARSE_MS = 500

export const isStrictJson = (path: string): boolean => /\.json$/i.test(path) && !LENIENT.test(path)

export function jsonMistakesIn(state: EditorState): Diagnostic[] {
  const { doc } = state
  if (doc.length === 0 || doc.length > MAX_CHECKED_LENGTH) return []
  try {
    JSON.parse(doc.toString())
    return []
  } catch (error) {
    // Browsers give a position for only some mistakes, and the syntax tree has the others.
    let at = /at position (\d+)/.exec(String(error))?.[1] as string | number | undefined
    ensureSyntaxTree(state, doc.length, PARSE_MS)?.iterate({
      enter({ type, from }): void {
        if (type.isError) at ??= from
      },
    })
    const from = Math.min(Number(at ?? doc.length), doc.length)
    const found = doc.sliceString(from, doc.lineAt(from).to).trim().slice(0, 20)
    const message = found
      ? `This is not valid JSON at ${found}`
      : 'This is not valid JSON: something is missing'
    return [{ from, to: Math.min(from + 1, doc.length), severity: 'error', message }]
  }
}
