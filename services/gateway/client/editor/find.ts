// Find and replace in the file on show.

import {
  highlightSelectionMatches,
  SearchQuery,
  search,
  searchKeymap,
  setSearchQuery,
} from '@codemirror/search'
import { EditorState, type Extension } from '@codemirror/state'
import { keymap } from '@codemirror/view'

/** CodeMirror's panel would read the \n and \t of C:\new\table as escapes. Here only a regexp has escapes. */
const asTyped = EditorState.transactionExtender.of(({ effects }) => {
  const query = effects.findLast((effect) => effect.is(setSearchQuery))?.value as SearchQuery | undefined
  if (!query || query.literal !== query.regexp) return null
  return { effects: setSearchQuery.of(new SearchQuery({ ...query, literal: !query.regexp })) }
})

export const finding: Extension = [
  search({ top: true, literal: true }),
  asTyped,
  highlightSelectionMatches(),
  // Ctrl-F is among the editor's actions. Here it would also take Ctrl-Shift-F, on a Mac or with Caps Lock.
  keymap.of(searchKeymap.filter(({ key }) => key !== 'Mod-f')),
]
