// TypeScript's language server for one project. The editor and `check` both ask it, so they agree.

import { join } from 'node:path'
import type { Diagnostic, FullDocumentDiagnosticReport } from 'vscode-languageserver-protocol'
import { stampOf } from '../../base/files'
import { type Documents, isScript, uriOf } from '../../protocol/editor'
import { ownFiles } from '../own-files'
import { typeFiles } from './config'
import { Connection } from './connection'

const CAPABILITIES = {
  // Told that we watch the files, it sets no watches of its own, which would cover node_modules.
  workspace: { configuration: true, didChangeWatchedFiles: { dynamicRegistration: true } },
  textDocument: {
    completion: {
      contextSupport: true,
      completionItem: { labelDetailsSupport: true, documentationFormat: ['markdown'] },
    },
    hover: { contentFormat: ['markdown'] },
    signatureHelp: {
      contextSupport: true,
      signatureInformation: {
        documentationFormat: ['markdown'],
        activeParameterSupport: true,
        parameterInformation: { labelOffsetSupport: true },
      },
    },
  },
}

const PREFERENCES = {
  disableAutomaticTypeAcquisition: true,
  tsserver: { automaticTypeAcquisition: { enabled: false } },
}

const FILE_EVENT = { created: 1, changed: 2, deleted: 3 }
const ERROR = 1

function languageOf(path: string): string {
  if (!isScript(path)) return 'json'
  return (/tsx?$/.test(path) ? 'typescript' : 'javascript') + (path.endsWith('x') ? 'react' : '')
}

/** Changes when packages are installed or removed. */
const packagesStamp = (folder: string): string =>
  ['package.json', 'bun.lock', 'package-lock.json'].map((name) => stampOf(join(folder, name))).join()

function stampsIn(folder: string): Map<string, string> {
  const paths = ownFiles(folder).items.filter((path) => isScript(path) || path.endsWith('.json'))
  return new Map(paths.map((path) => [join(folder, path), stampOf(join(folder, path))]))
}

export class Checker {
  readonly connection: Connection
  private readonly ready: Promise<void>
  /** Given to the server as open documents, so that nothing is written into the project. */
  private readonly configs: Documents
  private readonly settings: string
  private open: Documents = {}
  private stamps: Map<string, string>
  private version = 0

  constructor(
    private readonly folder: string,
    maxBytes?: number,
  ) {
    this.configs = typeFiles(folder)
    this.settings = this.settingsNow()
    this.stamps = stampsIn(folder)
    const answer = (method: string, params: unknown): unknown =>
      method === 'workspace/configuration' ? (params as { items: [] }).items.map(() => PREFERENCES) : null
    this.connection = new Connection(folder, answer, maxBytes)
    this.ready = this.connection
      .request('initialize', { processId: null, rootUri: uriOf(folder), capabilities: CAPABILITIES })
      .then(
        () => this.connection.notify('initialized', {}),
        (error) => this.connection.end(error.message),
      )
  }

  private settingsNow(): string {
    return JSON.stringify(typeFiles(this.folder)) + packagesStamp(this.folder)
  }

  /** Its settings or packages have changed, so a new one must take its place. */
  get isOutdated(): boolean {
    return this.settings !== this.settingsNow()
  }

  /** Tells the server which files have changed on disk since the last time. */
  async lookAtDisk(): Promise<void> {
    await this.ready
    const [before, now] = [this.stamps, stampsIn(this.folder)]
    const changes = [...new Set([...before.keys(), ...now.keys()])]
      .filter((path) => before.get(path) !== now.get(path))
      .map((path) => ({
        uri: uriOf(path),
        type: FILE_EVENT[!before.has(path) ? 'created' : now.has(path) ? 'changed' : 'deleted'],
      }))
    this.stamps = now
    if (changes.length > 0) this.connection.notify('workspace/didChangeWatchedFiles', { changes })
  }

  private setOpen(documents: Documents): void {
    const { connection, open } = this
    for (const [path, text] of Object.entries(documents)) {
      if (open[path] === text) continue
      const textDocument = { uri: uriOf(path), version: ++this.version }
      if (path in open)
        connection.notify('textDocument/didChange', { textDocument, contentChanges: [{ text }] })
      else
        connection.notify('textDocument/didOpen', {
          textDocument: { ...textDocument, languageId: languageOf(path), text },
        })
    }
    for (const path of Object.keys(open))
      if (!(path in documents))
        connection.notify('textDocument/didClose', { textDocument: { uri: uriOf(path) } })
    this.open = documents
  }

  /** Each question brings all the text that is open, so any tab can ask, and a new process needs no catching up. */
  async ask<T>(method: string, params: unknown, documents: Documents, signal?: AbortSignal): Promise<T> {
    await this.ready
    this.setOpen({ ...this.configs, ...documents })
    return this.connection.request(method, params, signal)
  }

  /** Without the mere suggestions, such as a name that is not used yet. */
  async errorsIn(path: string, documents: Documents, signal?: AbortSignal): Promise<Diagnostic[]> {
    const params = { textDocument: { uri: uriOf(path) } }
    const report = await this.ask<FullDocumentDiagnosticReport>(
      'textDocument/diagnostic',
      params,
      documents,
      signal,
    )
    return report.items
      .filter(({ severity = ERROR }) => severity === ERROR)
      .sort(
        ({ range: a }, { range: b }) => a.start.line - b.start.line || a.start.character - b.start.character,
      )
  }

  stop(): void {
    this.connection.end('TypeScript was stopped')
  }
}
