// Go to definition, rename and format. CodeMirror's own rename skips the files that are not open.

import { isolateHistory } from '@codemirror/commands'
import { getIndentUnit, indentUnit } from '@codemirror/language'
import type { Location, Position, TextEdit, WorkspaceEdit } from 'vscode-languageserver-protocol'
import { Problem } from '../../../../../shared/base/problem'
import { pathOfUri } from '../../../../../shared/protocol/editor'
import { plural } from '../../../../../shared/values/print'
import type { OpenFile } from '../open-file'
import { isOwnFile } from '../project'
import { changeOf, positionOf, type Server } from './server'

const NAME = /^#?[\p{ID_Start}_$][\p{ID_Continue}$]*$/u
const ONE_STEP = isolateHistory.of('full')

const cursorIn = ({ state }: OpenFile): Position => positionOf(state.doc, state.selection.main.head)

async function definitionAt(
  server: Server,
  file: OpenFile,
  position: Position,
): Promise<Location | undefined> {
  return (
    [await server.ask<Location | Location[]>('textDocument/definition', file, { position })].flat()[0] ??
    undefined
  )
}

export async function goToDefinition(server: Server): Promise<void> {
  const { files, project } = server
  const found = await definitionAt(server, files.current, cursorIn(files.current))
  if (!found) throw new Problem('There is no definition for what is at the cursor')
  const [path, { line, character }] = [pathOfUri(found.uri), found.range.start]
  await files.show({ path, line: line + 1, column: character + 1 }, { isReadOnly: !isOwnFile(path, project) })
}

export async function format(server: Server): Promise<void> {
  const file = server.files.current
  const { state } = file
  const options = { tabSize: getIndentUnit(state), insertSpaces: state.facet(indentUnit) !== '\t' }
  const edits = await server.ask<TextEdit[]>('textDocument/formatting', file, { options })
  if (file.state.doc !== state.doc || state.readOnly) return
  server.files.change(file, {
    changes: edits?.map((edit) => changeOf(state.doc, edit)),
    annotations: ONE_STEP,
  })
}

/** Changes every file that uses the name, or none. Gives what to tell. */
export async function rename(server: Server, newName: string): Promise<string> {
  if (!NAME.test(newName)) throw new Problem(`"${newName}" cannot be a name`)
  const { files, project } = server
  let [file, position] = [files.current, cursorIn(files.current)]
  async function editsWith(...open: OpenFile[]): Promise<[string, TextEdit[]][]> {
    const documents = server.documents(file, ...open)
    const answer = await server.ask<WorkspaceEdit>(
      'textDocument/rename',
      file,
      { position, newName },
      { documents },
    )
    const edits = Object.entries(answer?.changes ?? {})
    if (edits.length === 0 || !edits.every(([uri]) => isOwnFile(pathOfUri(uri), project)))
      throw new Problem('Only a name that this project defines can be renamed')
    return edits.map(([uri, changes]) => [pathOfUri(uri), changes])
  }

  let planned = await editsWith()
  // At an imported name TypeScript only adds `as`. If the project defines that name, rename it there.
  const isAlias = planned.some(
    ([path, edits]) => path === file.path && edits.some(({ newText }) => newText.endsWith(` as ${newName}`)),
  )
  const origin = isAlias && (await definitionAt(server, file, position))
  if (origin && isOwnFile(pathOfUri(origin.uri), project)) {
    file = await files.load(pathOfUri(origin.uri))
    position = origin.range.start
    planned = await editsWith()
  }

  // Asked again with the text as the editor has it, which may be a draft that the server has not seen.
  const touched = await Promise.all(planned.map(([path]) => files.load(path)))
  const docs = new Map(touched.map(({ path, state }) => [path, state.doc]))
  const edits = await editsWith(...touched)
  if (!edits.every(([path]) => docs.has(path) && docs.get(path) === files.find(path)?.state.doc))
    throw new Problem('The text changed meanwhile, so nothing was renamed')
  for (const [path, changes] of edits)
    files.change(files.find(path)!, {
      changes: changes.map((edit) => changeOf(docs.get(path)!, edit)),
      annotations: ONE_STEP,
    })
  const count = edits.flatMap(([, changes]) => changes).length
  return `Renamed in ${plural(count, 'place')}${edits.length > 1 ? `, in ${edits.length} files. Ctrl-S saves them all.` : ''}`
}
