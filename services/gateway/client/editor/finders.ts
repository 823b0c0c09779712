// What the picker offers for quick-open and for a search of the project.

import { type Found, MAX_MATCHES, type Match, matchesIn } from '../../../../shared/protocol/editor'
import { parsePlace } from '../../../../shared/protocol/places'
import { plural } from '../../../../shared/values/print'
import { api } from '../api'
import type { OpenFiles } from './open-files'
import type { Offer, Option, Source } from './picker'
import { nameIn, type Project } from './project'

const MAX_OFFERED = 100
/** A search reads every file, so it waits for a pause in the typing. */
const SEARCH_PAUSE_MS = 120

export const listFiles = (project: Project): Promise<Found<string>> =>
  api('files/editor-files', { query: { project: project.name } })

/** Lower is better: the start of the name, a part of it, a part of the path, its letters in order. -1 is no match. */
function rank(path: string, typed: string): number {
  const name = path.slice(path.lastIndexOf('/') + 1)
  let at = 0
  const hasLetters = [...typed].every((letter) => (at = path.indexOf(letter, at) + 1))
  return [
    name === typed || path === typed,
    name.startsWith(typed),
    name.includes(typed),
    path.includes(typed),
    hasLetters,
  ].indexOf(true)
}

export function quickOpen(project: Project, files: OpenFiles): Source {
  let listed: Promise<Found<string>> | undefined
  return {
    title: 'Open a file, or name a new one',
    async offer(text): Promise<Offer> {
      const line = /^:(\d+)$/.exec(text)?.[1]
      if (line)
        return {
          options: [
            {
              label: `Go to line ${line}`,
              choose: () => files.show({ path: files.current.path, line: Number(line) }),
            },
          ],
        }
      const { path: typed, ...place } = parsePlace(text.trim().replace(/:$/, ''))
      listed ??= listFiles(project)
      const { items, isCut } = await listed
      // The file before this one comes first, so Ctrl-P and Enter go back to it.
      const recent = [...files.all.slice(1), files.current].map(({ path }) => path)
      const paths = [...new Set([...recent, ...items.map((name) => `${project.folder}/${name}`)])]
      const options: Option[] = paths
        .map((path) => ({ path, label: nameIn(project, path) }))
        .map((file) => ({ ...file, rank: rank(file.label.toLowerCase(), typed.toLowerCase()) }))
        .filter((file) => file.rank >= 0)
        .sort((a, b) => a.rank - b.rank)
        .slice(0, MAX_OFFERED)
        .map(({ path, label }) => ({ label, choose: () => files.show({ path, ...place }) }))
      const path = `${project.folder}/${typed}`
      const isName = typed.split('/').every((part) => !/^\.{0,2}$/.test(part))
      if (isName && !paths.includes(path))
        options.push({ label: typed, detail: 'new file', choose: () => files.show({ path }) })
      return {
        options,
        remark: isCut ? `Only the first ${plural(items.length, 'file')} are listed` : undefined,
      }
    },
  }
}

export function projectSearch(project: Project, files: OpenFiles, text: string): Source {
  return {
    title: `Search ${project.name}`,
    text,
    async offer(wanted, signal): Promise<Offer> {
      if (!wanted) return { options: [] }
      await new Promise((resume) => setTimeout(resume, SEARCH_PAUSE_MS))
      const query = { project: project.name, text: wanted }
      const onDisk = await api<Found<Match>>('files/editor-search', { query, signal })
      const matches = [
        ...files.dirty.flatMap(({ path, state }) => matchesIn(path, state.doc.toString(), wanted)),
        ...onDisk.items.filter(({ path }) => !files.find(path)?.isDirty),
      ]
      const options = matches.slice(0, MAX_MATCHES).map((match) => ({
        label: match.text,
        detail: `${nameIn(project, match.path)}:${match.line}`,
        choose: () => files.show(match),
      }))
      const isCut = onDisk.isCut || matches.length > options.length
      return { options, remark: plural(options.length, 'line') + (isCut ? ', and there may be more' : '') }
    },
  }
}
