// The side effects of output: scripts, browser commands and games. Each runs once, and not again when a
// reload replays the session's log.

import { Problem } from '../../../shared/base/problem'
import { markForeignLinks } from '../../../shared/protocol/links'
import type { Markup, Output, Result } from '../../../shared/protocol/messages'
import { fetchBundle, importBundle } from './bundles'
import type { Entry } from './entry'
import type { Screen } from './screen'
import { StoredValue } from './storage'

/** The last log entry whose effect has run. */
const doneUpTo = new StoredValue<number>(sessionStorage, 'effects')
/** Browser commands' results, kept for a reload because the server's log does not have them. */
const results = new StoredValue<[seq: number, Result][]>(sessionStorage, 'results')
const KEPT_RESULTS = { count: 100, length: 20_000 }

const AsyncFunction = (async () => {}).constructor as FunctionConstructor

export function forgetEffects(): void {
  doneUpTo.set(undefined)
  results.set(undefined)
}

async function outputOf(value: unknown): Promise<Output> {
  if (value === undefined || value === null || typeof value !== 'object')
    return value === undefined || value === null ? null : String(value)
  if ('isEscaped' in value) return { html: String(await value.toString()) }
  const entries = Object.entries(value)
  if (entries.length === 1 && 'error' in value) throw value.error
  if (
    entries.length > 0 &&
    entries.every(([key, item]) => /^(?:text|html|script|game)$/.test(key) && typeof item === 'string')
  )
    return value as Markup
  const asText = (item: unknown): string => (typeof item === 'string' ? item : (JSON.stringify(item) ?? ''))
  return Array.isArray(value)
    ? value.map(asText).join('\n')
    : { table: { columns: [], rows: entries.map(([key, item]) => [key, asText(item)]) } }
}

export class Effects {
  constructor(private readonly screen: Screen) {}

  private async runCommand(name: string, args: unknown[], entry: Entry): Promise<Output> {
    const bundle = await fetchBundle(name)
    const { module, explain } = await importBundle<{ default?(...args: unknown[]): unknown }>(bundle)
    const shown = async (value: unknown): Promise<Output> => {
      const output = await outputOf(value)
      const { html } = Object(output) as Markup
      return html ? { ...(output as Markup), html: markForeignLinks(html, () => bundle.code) } : output
    }
    if (typeof module.default !== 'function') throw new Problem(`${name} has no default export to run`)
    try {
      // JSON has turned each argument that was left out into null.
      const value = await module.default(...args.map((arg) => arg ?? undefined))
      if (!(Symbol.asyncIterator in Object(value))) return await shown(value)
      for await (const item of value as AsyncIterable<unknown>) entry.append(await shown(item))
      return null
    } catch (error) {
      throw new Problem(await explain(error))
    }
  }

  private async perform(output: Output, entry: Entry): Promise<Output> {
    if (typeof output !== 'object' || output === null) return null
    if ('game' in output) await (await import('./game/player')).play(output.game, this.screen)
    if ('script' in output && output.script) await new AsyncFunction(output.script)()
    if (!('browser' in output)) return null
    const result = await this.runCommand(output.browser, output.args, entry)
    // Deferred until its markup is on the page, where its script expects to find it.
    setTimeout(() =>
      this.perform(result, entry).catch((error) => entry.fail(String(error?.message ?? error))),
    )
    return result
  }

  async apply(output: Output, seq: number, entry: Entry): Promise<void> {
    if (
      typeof output !== 'object' ||
      output === null ||
      !('game' in output || 'browser' in output || 'script' in output)
    )
      return
    const show = (result: Result): void =>
      result.status === 'ok' ? entry.append(result.output) : entry.finish(result)
    if (seq <= (doneUpTo.get() ?? 0)) {
      const kept = results.get()?.find(([at]) => at === seq)
      return kept && show(kept[1])
    }
    doneUpTo.set(seq)
    const result = await this.perform(output, entry).then(
      (value): Result => ({ status: 'ok', output: value }),
      (error): Result => ({ status: 'error', output: String(error?.message ?? error) }),
    )
    show(result)
    if (result.output !== null && JSON.stringify(result).length < KEPT_RESULTS.length)
      results.set([...(results.get() ?? []).slice(-KEPT_RESULTS.count), [seq, result]])
  }
}
