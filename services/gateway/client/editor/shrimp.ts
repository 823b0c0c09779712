// In a Shrimp file: the prompt's colours, mistakes, hints and Tab completion.

import {
  acceptCompletion,
  type CompletionContext,
  type CompletionResult,
  insertCompletionText,
  startCompletion,
} from '@codemirror/autocomplete'
import { type Diagnostic, linter } from '@codemirror/lint'
import { EditorState, type Extension } from '@codemirror/state'
import { Decoration, type DecorationSet, EditorView, keymap } from '@codemirror/view'
import { hintAfter } from '../prompt/call'
import { completionsAfter } from '../prompt/complete'
import { Ghost } from '../prompt/ghost'
import { mistakeIn, shrimp } from '../prompt/language'

/** All that is before the cursor is parsed at each key, so far into a long script there are no hints. */
const MAX_HINTED = 30_000

function hint({ doc, selection }: EditorState): DecorationSet {
  const { head, empty } = selection.main
  const text =
    empty && head === doc.lineAt(head).to && head < MAX_HINTED && hintAfter(doc.sliceString(0, head))
  return text
    ? Decoration.set(Decoration.widget({ widget: new Ghost(text), side: 1 }).range(head))
    : Decoration.none
}

/** Only when asked, as at the prompt, since any word may be meant as text. */
async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  const { state, pos, explicit, view } = context
  if (!explicit) return null
  const { from, choices } = await completionsAfter(state.sliceDoc(0, pos))
  const options = choices.map(({ label, description, value, write }) => ({
    label,
    detail: description,
    apply: write(value),
  }))
  if (options.length !== 1) return { from, options, filter: false }
  // As at the prompt, the only choice needs no second Tab.
  if (view?.state.doc === state.doc && view.state.selection.eq(state.selection))
    view.dispatch(insertCompletionText(view.state, options[0]!.apply, from, pos))
  return null
}

function tab(view: EditorView): boolean {
  const { doc, selection } = view.state
  const { head, empty } = selection.main
  const followsText = empty && doc.sliceString(doc.lineAt(head).from, head).trim() !== ''
  return acceptCompletion(view) || (followsText && startCompletion(view))
}

export function mistakesIn({ doc }: EditorState): Diagnostic[] {
  const mistake = mistakeIn(doc.toString())
  if (!mistake) return []
  const [from, to] = [Math.min(mistake.from, doc.length), Math.min(mistake.to, doc.length)]
  return [
    { from, to, severity: 'error', message: [mistake.message, mistake.hint].filter(Boolean).join('\n') },
  ]
}

const data = [{ autocomplete: complete, commentTokens: { line: '#' } }]

export const shrimpHelp: Extension = [
  shrimp,
  linter(({ state }) => mistakesIn(state), { delay: 300 }),
  EditorView.decorations.of(({ state }) => hint(state)),
  EditorState.languageData.of(() => data),
  keymap.of([{ key: 'Tab', run: tab }]),
]
