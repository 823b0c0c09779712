// Everything that the editor can be told to do, with its key. F1 lists these, which is how a phone reaches them.

import { toggleComment } from '@codemirror/commands'
import { openSearchPanel } from '@codemirror/search'
import { isScript } from '../../../../shared/protocol/editor'
import { projectSearch, quickOpen } from './finders'
import type { Layout } from './layout'
import { switchFace } from './look'
import type { Note } from './note'
import type { OpenFiles } from './open-files'
import type { SidePanel } from './panes/side-panel'
import type { Picker, Source } from './picker'
import type { Project } from './project'
import type { Saving } from './saving'
import { nextError } from './status'
import type { TypeScriptHelp } from './typescript/help'

/** A key is written as `keyOf` gives it. Ctrl also stands for a Mac's Command key. */
export type Action = { name: string; key?: string; run(): unknown }

type Parts = {
  project?: Project
  help?: TypeScriptHelp
  files: OpenFiles
  saving: Saving
  picker: Picker
  layout: Layout
  side: SidePanel
  note: Note
  escape(): unknown
}

/** AltGr types characters such as \ and {, and Windows reports it as Ctrl with Alt. */
export const isAltGr = (event: KeyboardEvent): boolean =>
  [...event.key].length === 1 && (event.getModifierState('AltGraph') || (event.ctrlKey && event.altKey))

export function keyOf({ key, code, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  // A keyboard with another alphabet still has Ctrl-S, by the key's place. So has a Mac Shift-Alt-F.
  const name =
    (ctrlKey || metaKey || (shiftKey && altKey)) && /^[^ -~]$/.test(key) ? code.replace('Key', '') : key
  const parts = [(ctrlKey || metaKey) && 'Ctrl', shiftKey && 'Shift', altKey && 'Alt']
  return [...parts, name.length === 1 ? name.toUpperCase() : name].filter(Boolean).join('-')
}

function typeScriptActions({ files, help, picker, note }: Parts): Action[] {
  if (!help || !isScript(files.current.path)) return []
  const { state } = files.view
  const word = state.wordAt(state.selection.main.head)
  const text = word ? state.sliceDoc(word.from, word.to) : ''
  const renaming: Source = {
    title: 'New name',
    text,
    offer: (name) => ({
      options: [
        { label: `Rename ${text} to ${name}`, choose: async () => note.say(await help.rename(name.trim())) },
      ],
    }),
  }
  return [
    { name: 'Go to definition', key: 'F12', run: help.goToDefinition },
    { name: 'Rename', key: 'F2', run: () => picker.open(renaming) },
    { name: 'Format', key: 'Shift-Alt-F', run: help.format },
  ]
}

function projectActions({ project, files, picker, layout }: Parts): Action[] {
  if (!project) return []
  const { state } = files.view
  const selected = (): string =>
    state.sliceDoc(state.selection.main.from, state.selection.main.to).split('\n')[0]!
  return [
    { name: 'Open a file', key: 'Ctrl-P', run: () => picker.open(quickOpen(project, files)) },
    {
      name: 'Search the project',
      key: 'Ctrl-Shift-F',
      run: () => picker.open(projectSearch(project, files, selected())),
    },
    { name: 'Show or hide the files', key: 'Ctrl-B', run: () => layout.toggle('files') },
    { name: 'Show or hide the preview', key: 'Ctrl-J', run: () => layout.toggle('side') },
  ]
}

function paneActions({ files, side, layout }: Parts): Action[] {
  return side.panesFor(files.current.path).flatMap(({ element, door }) => {
    if (!door) return []
    const run = (): unknown => {
      if (element.contains(document.activeElement)) return layout.focusCode()
      layout.show('side')
      return door.enter()
    }
    return { name: door.name, key: door.key, run }
  })
}

export function actionsOf(editor: Parts): Action[] {
  const { saving, picker, layout, files } = editor
  const { view } = files
  // So that an Escape after it leaves the editor.
  const save = (): Promise<void> => {
    layout.hideTooltips()
    return saving.save()
  }
  const listed: Action[] = [
    { name: 'Save', key: 'Ctrl-S', run: save },
    { name: 'Find and replace', key: 'Ctrl-F', run: () => openSearchPanel(view) },
    ...projectActions(editor),
    ...paneActions(editor),
    ...typeScriptActions(editor),
    { name: 'Next error', key: 'F8', run: () => nextError(view) },
    { name: 'Comment', key: 'Ctrl-/', run: () => toggleComment(view) },
    { name: 'Switch the typeface', run: () => switchFace(layout.element) },
    { name: 'Go to the buttons, and back', key: 'F6', run: () => layout.moveFocus() },
    { name: 'Close', key: 'Escape', run: () => editor.escape() },
  ]
  const commands: Source = {
    title: 'What to do',
    offer: (text) => ({
      options: listed
        .filter(({ name }) => name.toLowerCase().includes(text.trim().toLowerCase()))
        .map(({ name, key, run }) => ({ label: name, detail: key, choose: run })),
    }),
  }
  const list = (): void => picker.open(commands)
  return [...listed, { name: 'More', key: 'F1', run: list }, { name: 'More', key: 'Ctrl-Shift-P', run: list }]
}
