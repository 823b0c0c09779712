// Which files a build is made from, so as to know when it is out of date.

import { projectDir } from '../../config/paths'
import { lastBuild, OUTPUT_FOLDERS, scriptIn } from '../output'
import { startIn } from '../start'
import { isPrivate } from '../versions'
import { type Stamps, stampTree } from './tree-stamps'

/** Commands, jobs, and what editors and running programs leave about. */
const NEVER =
  /^(?:bin|jobs|logs|tmp|uploads|coverage)(?:\/|$)|(?:^|\/)\.[^/]+\/|(?:\.(?:log|pid|swp|tmp|tsbuildinfo)|~)$/
/** A server may write data among its files, and that must not start a build. */
const SERVER_SOURCE =
  /^(?:src|app|pages|public|static|content|views|templates)\/|^(?:\.env[^/]*|package\.json|bun\.lock|[jt]sconfig[^/]*)$|\.(?:[cm]?[jt]sx?|vue|svelte|astro|s?css|less|html|mdx?)$/

export const mayBeSource = (path: string): boolean =>
  /^\.env(?:\.[^/]*)?$/.test(path) || !(isPrivate(path) || NEVER.test(path))

export const stampSources = (project: string): Promise<Stamps> =>
  stampTree(projectDir(project), (path, stats) =>
    mayBeSource(stats.isDirectory() && !isPrivate(path) ? `${path}/` : path),
  )

export function digestOf(project: string, sources: Stamps, made: string[]): string {
  const outputs = made.filter((name) => OUTPUT_FOLDERS.includes(name))
  const isStatic = !startIn(projectDir(project))
  const lines = [...sources]
    .filter(([path]) => !outputs.includes(path.split('/')[0]!) && (isStatic || SERVER_SOURCE.test(path)))
    .map((entry) => entry.join(' '))
  return Bun.hash(lines.sort().join('\n')).toString(36)
}

/** The digest of its sources, if the project has been built and they have changed since. */
export async function changedSources(project: string): Promise<string | undefined> {
  const last = lastBuild(project)
  if (!last || !scriptIn(projectDir(project), 'build')) return undefined
  const digest = digestOf(project, await stampSources(project), last.made)
  return digest === last.sources ? undefined : digest
}
