// How any file is shown and typed in. Nothing closes a bracket, quote or tag by itself, so that what is typed
// key by key is exactly what the file holds.

import {
  acceptCompletion,
  autocompletion,
  closeCompletion,
  completionKeymap,
  selectedCompletion,
  selectedCompletionIndex,
} from '@codemirror/autocomplete'
import {
  defaultKeymap,
  history,
  historyKeymap,
  indentLess,
  indentMore,
  insertNewline,
} from '@codemirror/commands'
import { bracketMatching, indentOnInput, indentUnit, syntaxHighlighting } from '@codemirror/language'
import { EditorState, type Extension, Prec } from '@codemirror/state'
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view'
import { NO_CORRECTIONS } from '../dom'
import { highlighters } from '../prompt/language'
import { faultMark } from './fault-mark'
import { finding } from './find'
import { hangingIndent } from './hanging-indent'

/** A file whose tabs separate columns, and are no indentation. */
const isTable = (path: string): boolean => /\.(?:tsv|tab)$/i.test(path)

/** What Tab types: the file's own indentation, from its first indented line. */
function indentOf(path: string, text: string): string {
  if (isTable(path) || /(?:\/(?:gnu)?makefile|\.mk|\.go)$/i.test(path)) return '\t'
  const usual = text.includes('\t') ? '\t' : path.endsWith('.py') ? '    ' : '  '
  return /^(?:\t| {4}(?=\S)| {2}(?=[^\s*]))/m.exec(text)?.[0] ?? usual
}

function tab(view: EditorView): boolean {
  const { state } = view
  if (acceptCompletion(view)) return true
  if (state.readOnly || !state.selection.main.empty) return indentMore(view)
  view.dispatch(state.replaceSelection(state.facet(indentUnit)), { scrollIntoView: true, userEvent: 'input' })
  return true
}

/** Enter takes a completion only if it was chosen, or goes on from what is typed. Else it is a new line. */
function enter(view: EditorView): boolean {
  const { state } = view
  const { head } = state.selection.main
  const typed = /[\p{L}\p{N}_$-]*$/u.exec(state.sliceDoc(Math.max(0, head - 100), head))![0]
  const { label = '', detail } = selectedCompletion(state) ?? {}
  const goesOn =
    typed !== '' && label.toLowerCase().startsWith(typed.toLowerCase()) && (label !== typed || detail)
  return Boolean(selectedCompletionIndex(state) || goesOn) && acceptCompletion(view)
}

/** Escape closes only a list that can be seen, and otherwise goes on to leave the editor. */
const closeList = (view: EditorView): boolean =>
  selectedCompletion(view.state) !== null && closeCompletion(view)

export const basics = (path: string, text: string): Extension => [
  EditorState.lineSeparator.of('\n'),
  EditorState.allowMultipleSelections.of(true),
  EditorView.clipboardInputFilter.of((pasted) => pasted.replace(/\r\n?/g, '\n')),
  EditorView.contentAttributes.of({ ...NO_CORRECTIONS, 'aria-label': path, tabindex: '0' }),
  EditorView.clickAddsSelectionRange.of(({ altKey }) => altKey),
  EditorView.darkTheme.of(true),
  [EditorView.lineWrapping, hangingIndent],
  indentUnit.of(indentOf(path, text)),
  highlighters.map((highlighter) => syntaxHighlighting(highlighter)),
  [lineNumbers(), highlightActiveLine(), highlightActiveLineGutter(), highlightSpecialChars()],
  [history(), drawSelection(), bracketMatching(), indentOnInput(), faultMark],
  finding,
  autocompletion({ defaultKeymap: false, icons: false, activateOnTypingDelay: 0, interactionDelay: 0 }),
  Prec.high(
    keymap.of([
      { key: 'Enter', run: enter },
      { key: 'Escape', run: closeList },
      // Not those with Alt, which type accents on a Mac.
      ...completionKeymap.filter(({ key }) => key && key !== 'Enter' && key !== 'Escape'),
    ]),
  ),
  // The usual Enter copies and trims white space, which would move cells to other columns.
  isTable(path) ? keymap.of([{ key: 'Enter', run: insertNewline, shift: insertNewline }]) : [],
  keymap.of([...historyKeymap, ...defaultKeymap, { key: 'Tab', run: tab, shift: indentLess }]),
]
