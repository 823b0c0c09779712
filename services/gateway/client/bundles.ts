// Loads a browser command or a game, which the server has bundled with its imports.

import { Problem } from '../../../shared/base/problem'
import { api } from './api'
import { state } from './state'

export type Loaded<T> = { module: T; explain(error: unknown): Promise<string> }
/** A built-in is from no project. */
export type BundledCode = { code: string; map: string; project?: string }

export async function fetchBundle(name: string, project = state.session.project): Promise<BundledCode> {
  const bundle = await api<BundledCode | { error: string }>('files/bundle', { query: { project, name } })
  if ('error' in bundle) throw new Problem(bundle.error)
  return bundle
}

/** The error, with the file and line of each of the user's own frames. */
async function explainIn(url: string, map: string, error: unknown): Promise<string> {
  if (!(error instanceof Error)) return String(error)
  if ('isProblem' in error) return [error.message, (error as Problem).hint].filter(Boolean).join('\n')
  const { TraceMap, originalPositionFor } = await import('@jridgewell/trace-mapping')
  const traced = new TraceMap(map)
  const frames = (error.stack ?? '')
    .split(`${url}:`)
    .slice(1)
    .flatMap((rest) => {
      const [line = 1, column = 1] = rest.split(':').map((part) => Number.parseInt(part, 10))
      const found = originalPositionFor(traced, { line, column: Math.max(0, column - 1) })
      return found.source && !/node_modules\/|shared\/api\//.test(found.source)
        ? `at /${found.source.replace(/^\/+/, '')}:${found.line}`
        : []
    })
  return [
    error.name === 'Error' ? error.message : `${error.name}: ${error.message}`,
    ...frames.slice(0, 5),
  ].join('\n')
}

export async function importBundle<T>({ code, map }: BundledCode): Promise<Loaded<T>> {
  const url = URL.createObjectURL(new Blob([code], { type: 'text/javascript' }))
  const explain = (error: unknown): Promise<string> => explainIn(url, map, error)
  try {
    return { module: await import(url), explain }
  } catch (error) {
    throw new Problem(await explain(error))
  } finally {
    URL.revokeObjectURL(url)
  }
}
