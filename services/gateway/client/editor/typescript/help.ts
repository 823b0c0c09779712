// What a TypeScript or JavaScript file gets from the language server.

import { tsxLanguage } from '@codemirror/lang-javascript'
import { type Diagnostic, forceLinting, linter } from '@codemirror/lint'
import { hoverTooltips, LSPClient, signatureHelp, type Transport } from '@codemirror/lsp-client'
import { EditorState, type Extension, StateEffect } from '@codemirror/state'
import { EditorView } from '@codemirror/view'
import type { Diagnostic as ServerError } from 'vscode-languageserver-protocol'
import { messageOf } from '../../../../../shared/base/problem'
import { MAX_CHECKED_LENGTH, uriOf } from '../../../../../shared/protocol/editor'
import { plural } from '../../../../../shared/values/print'
import type { OpenFiles } from '../open-files'
import { isOwnFile, type Project } from '../project'
import { cleanMarkup } from './clean-markup'
import { format, goToDefinition, rename } from './commands'
import { completionFrom } from './completion'
import { isChecked, offsetOf, Server } from './server'

/** Errors are asked for when the typing has paused this long. */
const PAUSE_MS = 250
/** Longer than the shrimp service waits for TypeScript, so that a request always ends with its answer. */
const TIMEOUT_MS = 90_000

/** After a failure it asks again by itself, this often. Later tries wait for a key. */
const RETRY = { times: 3, ms: 1500 }

const CAPABILITIES = {
  hoverProvider: true,
  signatureHelpProvider: { triggerCharacters: ['(', ','], retriggerCharacters: [')'] },
}

const recheck = StateEffect.define<null>()

/** The shrimp service starts the server and keeps its documents, so only requests are passed on. */
function transportTo(server: Server): Transport {
  const listeners = new Set<(message: string) => void>()
  return {
    subscribe: (listener) => void listeners.add(listener),
    unsubscribe: (listener) => void listeners.delete(listener),
    async send(message): Promise<void> {
      const { id, method, params } = JSON.parse(message)
      if (id === undefined) return
      const file = server.files.current
      const doc = file?.state.doc
      const answer =
        method === 'initialize'
          ? { capabilities: CAPABILITIES }
          : server.ask(method, file, params).catch(() => null)
      const result = await answer
      const isStale = method === 'textDocument/hover' && server.files.current.state.doc !== doc
      for (const listener of listeners) listener(JSON.stringify({ id, result: isStale ? null : result }))
    },
  }
}

export class TypeScriptHelp {
  /** Why errors are not being marked. */
  trouble?: string
  private readonly server: Server
  private readonly client: LSPClient
  private readonly data: object[]
  private failures = 0

  constructor(
    project: Project,
    private readonly files: OpenFiles,
    private readonly onDefinition: () => void,
  ) {
    this.server = new Server(project, files)
    this.data = [{ autocomplete: completionFrom(this.server) }]
    this.client = new LSPClient({
      timeout: TIMEOUT_MS,
      sanitizeHTML: cleanMarkup,
      highlightLanguage: () => tsxLanguage,
      extensions: [hoverTooltips(), signatureHelp()],
    }).connect(transportTo(this.server))
  }

  extensionsFor(path: string): Extension {
    return [
      this.client.plugin(uriOf(path)),
      EditorState.languageData.of(() => this.data as never),
      linter(() => this.errors(), {
        delay: PAUSE_MS,
        needsRefresh: ({ transactions }) =>
          transactions.some(({ effects }) => effects.some((effect) => effect.is(recheck))),
      }),
      EditorView.domEventHandlers({
        click: ({ ctrlKey, metaKey }) => void ((ctrlKey || metaKey) && this.onDefinition()),
      }),
    ]
  }

  /** Those of the file on show. */
  async errors(): Promise<Diagnostic[]> {
    const { server } = this
    const file = this.files.current
    const { doc } = file.state
    this.trouble = isChecked(file)
      ? undefined
      : `Not checked: over ${plural(MAX_CHECKED_LENGTH, 'character')}`
    if (!isOwnFile(file.path, server.project) && file.state.readOnly) return []
    try {
      const errors = await server.ask<ServerError[]>('textDocument/diagnostic', file)
      this.failures = 0
      return (errors ?? []).map(({ range, message }) => ({
        from: offsetOf(doc, range.start),
        to: offsetOf(doc, range.end),
        severity: 'error',
        message: String(message),
      }))
    } catch (error) {
      this.trouble = `Not checked: ${messageOf(error)}`
      if (this.failures++ < RETRY.times) setTimeout(() => this.recheck(), RETRY.ms)
      return []
    }
  }

  /** For when another file has changed, which may change this one's errors. */
  recheck(): void {
    if (this.server.isClosed) return
    this.files.view.dispatch({ effects: recheck.of(null) })
    forceLinting(this.files.view)
  }

  readonly goToDefinition = (): Promise<void> => goToDefinition(this.server)
  readonly format = (): Promise<void> => format(this.server)
  readonly rename = (name: string): Promise<string> => rename(this.server, name)

  /** A page that is only hidden may come back, and then starts the server again. */
  stop(isClosed: boolean): void {
    this.server.isClosed = isClosed
    this.server.stop()
  }
}
