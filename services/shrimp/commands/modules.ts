// Loads commands' files, afresh whenever they or their imports have changed.

import { realpathSync } from 'node:fs'
import { stampOf } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import type { Command } from '../../../shared/commands/catalog'
import { ImportGraph } from '../../../shared/projects/imports'
import type { Eventually } from '../../../shared/values/value'

export type Main = (...args: unknown[]) => unknown

const loaded = new Map<string, { main?: Main; graph?: ImportGraph }>()

/** Bun keeps a module that failed, though it does not list it, so each file is forgotten by name. */
function forget(graph: ImportGraph): void {
  for (const file of graph.stamps.keys()) delete require.cache[stampOf(file) ? realpathSync(file) : file]
}

async function importMain({ file, shape, isBuiltIn }: Command): Promise<Main> {
  const graph = isBuiltIn ? undefined : new ImportGraph(file)
  if (graph) forget(graph)
  const { default: main } = await import(file)
  if (typeof main !== 'function') {
    throw new Problem(
      `${file} has no default export to run`,
      `Write: export default function () { return 'hello from ${shape.name}' }`,
    )
  }
  loaded.set(file, { main, graph })
  return main
}

export function mainOf(command: Command): Eventually<Main> {
  const known = loaded.get(command.file)
  return known?.main && !known.graph?.hasChanged() ? known.main : importMain(command)
}
