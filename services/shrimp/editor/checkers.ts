// The language servers that editors are using: one for a project, started by its first question.

import { dirname, resolve } from 'node:path'
import type { CompletionItem, CompletionList } from 'vscode-languageserver-protocol'
import { BackOff } from '../../../shared/base/back-off'
import { isWithin } from '../../../shared/base/files'
import { projectDir } from '../../../shared/config/paths'
import { Checker } from '../../../shared/projects/typescript/checker'
import { BUILT_IN } from '../../../shared/projects/typescript/declarations'
import { type Documents, uriOf } from '../../../shared/protocol/editor'

/** Each takes 100 MB or more. The one that was asked longest ago makes way. */
export const MAX_CHECKERS = 2
/** For an editor that is left open, or whose tab could not say goodbye. */
const IDLE_MS = 180_000
/** The pause before one that died is started again, so that a project that is too large cannot keep a Pi busy. */
const BACK_OFF_MS = { first: 1000, most: 60_000 }

export type Question = { method: string; path: string; params: object; documents: Documents }
type Running = { checker: Checker; idle: Timer; backOff: BackOff; retryAt?: number }

/** TypeScript also offers the insides of Pluto and of packages, by paths that no project should import. */
function isImportable({ data }: CompletionItem, path: string, folder: string): boolean {
  const from: string = data?.autoImport?.moduleSpecifier ?? ''
  if (from.includes('node_modules/') || from.startsWith(BUILT_IN)) return false
  return !from.startsWith('.') || isWithin(resolve(dirname(path), from), folder)
}

export class Checkers {
  /** In the order of their last questions. */
  private readonly running = new Map<string, Running>()

  constructor(private readonly idleMs = IDLE_MS) {}

  private checkerFor(project: string): Checker {
    const known = this.running.get(project)
    const ended = known?.checker.connection.ended
    if (ended) {
      known.retryAt ??= performance.now() + known.backOff.next()
      if (performance.now() < known.retryAt) throw ended
    }
    clearTimeout(known?.idle)
    this.running.delete(project)
    if (this.running.size >= MAX_CHECKERS) this.stop(this.running.keys().next().value!)
    const checker = known && !ended ? known.checker : new Checker(projectDir(project))
    this.running.set(project, {
      checker,
      idle: setTimeout(() => this.stop(project), this.idleMs),
      backOff: known?.backOff ?? new BackOff(BACK_OFF_MS.first, BACK_OFF_MS.most),
    })
    return checker
  }

  async ask(
    project: string,
    { method, path, params, documents }: Question,
    signal?: AbortSignal,
  ): Promise<unknown> {
    // These come at each key, so they do not wait for a look at the disk.
    const isQuick = /completion|signatureHelp/.test(method)
    if (!isQuick && this.running.get(project)?.checker.isOutdated) this.stop(project)
    const checker = this.checkerFor(project)
    if (!isQuick) await checker.lookAtDisk()
    if (method === 'textDocument/diagnostic') return checker.errorsIn(path, documents, signal)
    const about = method.startsWith('textDocument/') ? { textDocument: { uri: uriOf(path) } } : {}
    const answer = await checker.ask(method, { ...params, ...about }, documents, signal)
    if (method !== 'textDocument/completion' || !answer) return answer
    const list = answer as CompletionList
    const items = list.items.filter((item) => isImportable(item, path, projectDir(project)))
    // A module of ours may be offered twice: as its file, and as its declaration.
    const unique = new Map(items.map((item) => [`${item.label} ${item.labelDetails?.description}`, item]))
    return { ...list, items: [...unique.values()] }
  }

  stop(project: string): void {
    const known = this.running.get(project)
    clearTimeout(known?.idle)
    known?.checker.stop()
    this.running.delete(project)
  }
}
