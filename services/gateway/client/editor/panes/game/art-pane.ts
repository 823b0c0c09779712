// The painter or the note grid, for the text that the cursor is in. The source is the only copy: each stroke
// is an edit of it, and what is shown is read from it again.

import { isolateHistory, redo, undo } from '@codemirror/commands'
import type { EditorState } from '@codemirror/state'
import { isScript } from '../../../../../../shared/protocol/editor'
import { button, h } from '../../../dom'
import { keyOf } from '../../actions'
import type { Pane, PaneContext } from '../side-panel'
import { type Art, artAt } from './art'
import styles from './game.css' with { type: 'text' }
import { NoteGrid } from './note-grid'
import { Painter } from './painter'

export function artPane({ files, toCode }: PaneContext): Pane {
  const { view } = files
  const body = h('div')
  let found: { state: EditorState; art?: Art } | undefined
  let shown: { art: Art; editor?: Painter | NoteGrid } | undefined

  function current(): Art | undefined {
    if (found?.state !== view.state) found = { state: view.state, art: artAt(view.state) }
    return found.art
  }

  function write(raw: string): void {
    const art = current()
    // The file may have been loaded again in the middle of a stroke.
    if (!art || art.raw !== shown?.art.raw || raw === art.raw) return
    view.dispatch({
      changes: { from: art.from, to: art.to, insert: raw },
      selection: { anchor: Math.min(view.state.selection.main.head, art.from + raw.length) },
      annotations: isolateHistory.of('full'),
    })
  }
  const [painter, notes] = [new Painter(write), new NoteGrid(write)]

  function arrange(editor: Painter | NoteGrid): void {
    const { board, tools, footer } = editor
    const history = [button('Undo', () => undo(view)), button('Redo', () => redo(view))]
    body.replaceChildren(
      h('div', { class: 'heading' }, ...tools, ...history, board.scrollButton),
      board.element,
      footer,
      h('div', { class: 'heading' }, board.status),
    )
  }

  function follow(): void {
    const art = current()
    if (!art || (art.raw === shown?.art.raw && art.from === shown.art.from && art.kind === shown.art.kind)) {
      // The settings beside a tune may have changed.
      if (art && shown) shown.art.voices = art.voices
      return
    }
    const editor = art.kind === 'notes' ? notes : painter
    // Only when it must, since moving the board would take the focus from it.
    if (editor !== shown?.editor) arrange(editor)
    const refusal = editor.show(art)
    if (refusal) body.replaceChildren(h('p', {}, refusal))
    shown = { art, editor: refusal ? undefined : editor }
  }

  function onkeydown(event: KeyboardEvent): void {
    const key = keyOf(event)
    if (key === 'Escape') toCode()
    else if (key === 'Ctrl-Z') undo(view)
    else if (key === 'Ctrl-Shift-Z' || key === 'Ctrl-Y') redo(view)
    else return
    event.preventDefault()
  }

  return {
    element: h('section', { class: 'art', 'aria-label': 'Painter', onkeydown }, h('style', {}, styles), body),
    isForGames: true,
    suits: (path) => isScript(path) && current() !== undefined,
    setShown(isShown): void {
      shown = undefined
      if (!isShown) notes.stop()
    },
    follow,
    door: {
      name: 'Go to the painter or the notes, and back',
      key: 'Shift-F4',
      enter(): void {
        shown?.editor?.board.canvas.focus()
        if (shown?.editor === notes) notes.play()
      },
    },
    close: () => notes.stop(),
  }
}
