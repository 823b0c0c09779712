// Imports a command's file, and imports it again whenever it or one of its imports has changed.

import { realpathSync } from 'node:fs'
import { stampOf } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import type { CommandFile } from '../../../shared/commands/catalog'
import { ImportGraph } from '../../../shared/projects/imports'
import type { Eventually } from '../../../shared/values/value'
import { keepingListsGrowing } from './growing-results'

export type Main = (...args: unknown[]) => unknown

const loaded = new Map<string, { main?: Main; graph?: ImportGraph }>()

/**
 * Bun caches a module that failed to load without listing it in `require.cache`, so each file is evicted by
 * name.
 */
function evict(graph: ImportGraph): void {
  for (const file of graph.stamps.keys()) delete require.cache[stampOf(file) ? realpathSync(file) : file]
}

async function importMain({ file, shape, isBuiltIn }: CommandFile): Promise<Main> {
  const graph = isBuiltIn ? undefined : new ImportGraph(file)
  if (graph) evict(graph)
  const { default: exported } = await import(file)
  if (typeof exported !== 'function') {
    throw new Problem(
      `${file} has no default export to run`,
      `Write: export default function () { return 'hello from ${shape.name}' }`,
    )
  }
  const main = isBuiltIn ? keepingListsGrowing(shape.name, exported) : exported
  loaded.set(file, { main, graph })
  return main
}

/** A built-in's function, if it has been imported. */
export const loadedMain = ({ file }: CommandFile): Main | undefined => loaded.get(file)?.main

export function mainOf(command: CommandFile): Eventually<Main> {
  const known = loaded.get(command.file)
  return known?.main && !known.graph?.hasChanged() ? known.main : importMain(command)
}
