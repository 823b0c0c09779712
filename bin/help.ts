// Explain a command, show a page of the manual, or search both.
// Alone, it shows the commands by task. In a pipe it gives them as a table, or those that start with a word.

import { commands } from '@/commands'
import { Problem } from '@/problem'
import type { CommandName, Name, Row, ShapeDetails } from '@/shared/types'
import { didYouMean } from '../shared/base/nearest'
import { helpText } from '../shared/commands/help'
import { withView } from '../shared/values/marks'
import { listCommands } from './lib/manual/groups'
import { hasAll, readPage, searchPages, slugOf, topics } from './lib/manual/pages'
import { renderPage } from './lib/manual/render'
import { listing, overview } from './lib/manual/views'

export const shape: ShapeDetails = {
  params: {
    command: { description: 'a command, a page, or a word to search for' },
    more: { description: 'a heading on that page, or more words' },
  },
  examples: [
    'help tail',
    'help webapps',
    'help webapps jobs',
    'help sqlite',
    { code: 'help und | get name', value: ['undelete'] },
  ],
}

export default async function (
  command: CommandName = '',
  ...more: Name[]
): Promise<string | string[] | Row[]> {
  const shapes = new Map(Object.entries(await commands()))
  if (shapes.has(command) && more.length === 0) return helpText(shapes.get(command)!)

  const listed = listCommands()
  const rows = listed.map(({ name, does }) => ({ name, does }))
  const words = [command, ...more].join(' ').toLowerCase().split(/\s+/).filter(Boolean)
  if (words.length === 0) return withView(rows, overview(listed))

  const topic = words[0]!.replace(/^docs\/|\.md$/g, '')
  if (topic === 'commands' && words.length === 1) return withView(rows, listing(rows))
  const text = topics().includes(topic) && readPage(topic, slugOf(words.slice(1).join(' ')))
  if (text)
    return withView(text.trimEnd().split('\n'), {
      text,
      html: renderPage(text, topic, new Set(shapes.keys())),
    })

  const starting = rows.filter(({ name }) => name.startsWith(words.join(' ')))
  // The examples of help itself mention words that it has nothing to do with.
  const mentioning = rows.filter(({ name }) => name !== 'help' && hasAll(helpText(shapes.get(name)!), words))
  const found = [...new Set([...starting, ...mentioning]), ...searchPages(words)]
  if (found.length === 0)
    throw new Problem(
      `No command or page mentions ${words.join(' ')}`,
      didYouMean(command, [...shapes.keys(), ...topics()]),
    )
  // Programs rely on getting just the commands that start with the word, where there are any.
  return withView(starting.length > 0 ? starting : found, listing(found))
}
