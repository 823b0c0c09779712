// The files that are open, and the one view that shows them in turn.

import { isolateHistory } from '@codemirror/commands'
import { EditorState, type Extension, type TransactionSpec } from '@codemirror/state'
import { EditorView } from '@codemirror/view'
import type { Place } from '../../../../shared/protocol/editor'
import type { EditableText } from '../../../../shared/text/editing'
import { basics } from './basics'
import { languageOf } from './languages'
import { OpenFile, readFile } from './open-file'

type Hooks = {
  /** What a file gets beyond the basics and its language. */
  extensionsFor(path: string): Promise<Extension>
  /** Any file's text, cursor or marks have changed. */
  updated(isEdit: boolean): void
  shown(file: OpenFile, hasOldDraft: boolean): void
}

/** The smallest single change that turns one text into the other, so that the cursor stays where it can. */
function difference(old: string, text: string): { from: number; to: number; insert: string } {
  const most = Math.min(old.length, text.length)
  let [start, end] = [0, 0]
  while (start < most && old[start] === text[start]) start++
  while (end < most - start && old.at(-1 - end) === text.at(-1 - end)) end++
  return { from: start, to: old.length - end, insert: text.slice(start, text.length - end) }
}

export class OpenFiles {
  readonly view = new EditorView({
    dispatchTransactions: (changes, view) => {
      view.update(changes)
      const isEdit = changes.some(({ docChanged }) => docChanged)
      if (this.current) this.setState(this.current, view.state, isEdit)
    },
  })
  /** Unset only until the first file has loaded. */
  current!: OpenFile
  /** The one that was shown last comes first. */
  all: OpenFile[] = []

  constructor(private readonly hooks: Hooks) {}

  get dirty(): OpenFile[] {
    return this.all.filter(({ isDirty }) => isDirty)
  }

  find(path: string): OpenFile | undefined {
    return this.all.find((file) => file.path === path)
  }

  async load(
    path: string,
    { isReadOnly = false, onDisk }: { isReadOnly?: boolean; onDisk?: EditableText } = {},
  ): Promise<OpenFile> {
    const known = this.find(path)
    if (known) return known
    const [read, language, more] = await Promise.all([
      onDisk ?? readFile(path),
      languageOf(path),
      this.hooks.extensionsFor(path),
    ])
    const extensions = [more, language, basics(path, read.text), EditorState.readOnly.of(isReadOnly)]
    if (!this.find(path)) this.all.push(new OpenFile(path, read, extensions))
    return this.find(path)!
  }

  async show({ path, line, column = 1 }: Place, options?: Parameters<OpenFiles['load']>[1]): Promise<void> {
    const { view } = this
    const isNew = !this.find(path)
    const file = await this.load(path, options)
    if (file !== this.current) {
      if (this.current) this.current.scroll = view.scrollSnapshot()
      this.current = file
      this.all = [file, ...this.all.filter((other) => other !== file)]
      view.setState(file.state)
    } else file.scroll = view.scrollSnapshot()
    this.hooks.shown(file, isNew && file.isDirty)
    const { doc, selection } = view.state
    const wanted = line === undefined ? undefined : doc.line(Math.max(1, Math.min(line, doc.lines)))
    const anchor = wanted ? Math.min(wanted.from + Math.max(0, column - 1), wanted.to) : selection.main.head
    view.dispatch({
      selection: wanted && { anchor },
      effects: (!wanted && file.scroll) || EditorView.scrollIntoView(anchor, { y: 'center' }),
    })
    view.focus()
  }

  private setState(file: OpenFile, state: EditorState, isEdit: boolean): void {
    file.state = state
    if (isEdit) {
      file.scroll = undefined
      file.keepDraft()
    }
    this.hooks.updated(isEdit)
  }

  /** Changes a file, whether or not it is the one on show. */
  change(file: OpenFile, spec: TransactionSpec): void {
    const change = file.state.update(spec)
    if (file === this.current) this.view.dispatch(change)
    else this.setState(file, change.state, change.docChanged)
  }

  /** Puts the saved text in place of the file's, as one step that can be undone. */
  revert(file: OpenFile): void {
    const changes = difference(file.state.doc.toString(), file.saved.doc.toString())
    this.change(file, { changes, annotations: isolateHistory.of('full') })
    file.keepDraft()
  }

  remember(): void {
    for (const file of this.all.toReversed()) file.remember()
  }
}
