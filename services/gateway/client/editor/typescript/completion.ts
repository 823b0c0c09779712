// Completion from the language server. CodeMirror's own source never resolves an item, and only a resolved
// item says which import to add.

import { type Completion, type CompletionSource, insertCompletionText } from '@codemirror/autocomplete'
import { LSPPlugin, showSignatureHelp } from '@codemirror/lsp-client'
import type { Text } from '@codemirror/state'
import type { CompletionItem, CompletionList, TextEdit } from 'vscode-languageserver-protocol'
import { h } from '../../dom'
import { changeOf, offsetOf, positionOf, type Server } from './server'

const WORD = /[\p{L}\p{N}_$]*$/u
const WORD_AFTER = /^[\p{L}\p{N}_$]*/u
const TRIGGERS = /[."'/@<]/
const TRIGGER_KIND = { invoked: 1, character: 2 }

/** An edit to the old text, moved past what has been typed since. Nothing if the typing is on both sides of it. */
function moved(edit: TextEdit, old: Text, now: Text): ReturnType<typeof changeOf>[] {
  const change = changeOf(old, edit)
  const { from, to } = change
  if (old.slice(0, to).eq(now.slice(0, to))) return [change]
  const by = now.length - old.length
  return old.slice(from).eq(now.slice(from + by)) ? [{ ...change, from: from + by, to: to + by }] : []
}

export const completionFrom =
  (server: Server): CompletionSource =>
  async (context) => {
    const { state, pos, explicit, view } = context
    const { doc } = state
    const word = context.matchBefore(WORD)!
    const triggerCharacter = word.text ? undefined : TRIGGERS.exec(doc.sliceString(pos - 1, pos))?.[0]
    if (!explicit && !triggerCharacter && !/^\D/.test(word.text)) return null

    const file = server.files.current
    const documents = server.documents(file)
    const cancel = new AbortController()
    context.addEventListener('abort', () => cancel.abort())
    const how =
      triggerCharacter && !explicit
        ? { triggerKind: TRIGGER_KIND.character, triggerCharacter }
        : { triggerKind: TRIGGER_KIND.invoked }
    const params = { position: positionOf(doc, pos), context: how }
    const list = await server
      .ask<CompletionList>('textDocument/completion', file, params, { documents, signal: cancel.signal })
      .catch(() => null)
    if (!list?.items.length) return null

    const resolve = (item: CompletionItem): Promise<CompletionItem | null> =>
      server.ask<CompletionItem>('completionItem/resolve', file, item, { documents }).catch(() => null)

    async function addImport(item: CompletionItem): Promise<void> {
      const edits = (await resolve(item))?.additionalTextEdits ?? []
      // TypeScript ends an import with a semicolon even in a file that has none.
      const end = /;$/m.test(doc.toString()) ? ';' : ''
      const changes = edits.flatMap((edit) =>
        moved({ ...edit, newText: edit.newText.replace(/;$/m, end) }, doc, file.state.doc),
      )
      server.files.change(file, { changes, userEvent: 'input.complete' })
      // A quick typist has opened the call before its name was imported.
      const { head } = file.state.selection.main
      if (view?.state === file.state && file.state.sliceDoc(head - 1, head) === '(') showSignatureHelp(view)
    }

    async function describe(item: CompletionItem): Promise<HTMLElement | null> {
      const { detail, documentation } = (await resolve(item)) ?? {}
      if (!detail && !documentation) return null
      const text = h('div')
      text.innerHTML = (documentation && view && LSPPlugin.get(view)?.docToHTML(documentation)) ?? ''
      return h('div', { class: 'cm-lsp-documentation' }, detail && h('pre', {}, detail), text)
    }

    function optionFor(item: CompletionItem): Completion {
      const edit = item.textEdit && changeOf(doc, item.textEdit as TextEdit)
      const text = edit?.insert ?? item.insertText ?? item.label
      return {
        label: item.filterText ?? item.label,
        detail: item.labelDetails?.description,
        // TypeScript ranks from 10, for a local name, to 18. An import comes at 16.
        boost: 20 - (Number.parseInt(item.sortText ?? '', 10) || 20),
        info: () => describe(item),
        apply(target, _, from, to): void {
          // Within a word, the rest of it is not written twice.
          const rest = WORD_AFTER.exec(target.state.sliceDoc(to, target.state.doc.lineAt(to).to))![0]
          const repeated = from < to && text.endsWith(rest) ? rest.length : 0
          const beyond = Math.max(repeated, (edit?.to ?? pos) - pos)
          target.dispatch(insertCompletionText(target.state, text, edit?.from ?? from, to + beyond))
          if (item.data?.source) void addImport(item)
        },
      }
    }

    // Within a string, such as a module's name, each item replaces more than the last word.
    const whole = list.items.every(({ textEdit }) => textEdit) && (list.items[0]!.textEdit as TextEdit)
    return {
      from: whole ? offsetOf(doc, whole.range.start) : word.from,
      options: list.items.map(optionFor),
      validFor: list.isIncomplete ? undefined : /^[\p{L}\p{N}_$]*$/u,
    }
  }
