// How `help` and `commands` look: as HTML for the page, and as text for `nose` on the host.

import type { Child } from 'hono/jsx'
import type { Markup } from '../../../shared/protocol/messages'
import { quote } from '../../../shared/values/print'
import { byGroup, type Listed } from './groups'
import { topics } from './pages'

const START: [line: string, does: string][] = [
  ['mkproject hello', 'make a webapp'],
  ['help shrimp', 'learn the shell'],
  ['snake', 'play a game'],
]
const HOW = 'help NAME explains a command or a page, and help WORD searches them all.'
/** With more of one group, the overview would no longer be one screen. */
const MAX_IN_GROUP = 60

/** A command's name is a file's, so it is quoted unless it is a plain word. */
const helpLine = (name: string): string => `help ${/^[a-z][\w-]*$/.test(name) ? name : quote(name)}`

const Run = ({ line, children }: { line: string; children: Child }): Child => (
  <a href={`#${encodeURIComponent(line)}`}>{children}</a>
)

export function overview(commands: Listed[]): Markup {
  const groups = byGroup(commands)
  const isCommand = (topic: string): boolean => commands.some(({ name }) => name === topic)
  const pages = topics().map((topic) => (isCommand(topic) ? `${topic}.md` : topic))
  const html = (
    <div class="manual overview">
      <dl>
        <dt>start</dt>
        <dd class="start">
          {START.map(([line, does]) => (
            <span>
              <Run line={line}>{line}</Run> <span class="dim">{does}</span>
            </span>
          ))}
        </dd>
        {groups.map(({ group, names }) => [
          <dt>
            <Run line={`commands ${group}`}>{group}</Run>
          </dt>,
          <dd class={names.length > MAX_IN_GROUP ? 'names cut' : 'names'}>
            {names.slice(0, MAX_IN_GROUP).map((name) => [<Run line={helpLine(name)}>{name}</Run>, ' '])}
            <Run line={`commands ${group}`}>(all)</Run>
          </dd>,
        ])}
        <dt>manual</dt>
        <dd class="topics">{pages.map((page) => [<Run line={`help ${page}`}>{page}</Run>, ' '])}</dd>
      </dl>
      <p class="dim">{HOW}</p>
    </div>
  )
  const rows = [
    ['start', START.map(([line, does]) => `${line} (${does})`).join(', ')],
    ...groups.map(({ group, names }) => [group, names.join(' ')]),
    ['manual', pages.join(' ')],
  ]
  const text = [...rows.map(([label, list]) => `${label!.padEnd(8)}${list}`), '', HOW].join('\n')
  return { html: String(html), text }
}

/** Commands or sections of the manual, each a link to its help, with a line about it. */
export function listing(rows: { name: string; does: string }[]): Markup {
  const isSection = (name: string): boolean => /^[\w-]+\.md(?: [\w-]+)?$/.test(name)
  const html = (
    <dl class="manual listing">
      {rows.map(({ name, does }) => [
        <dt>
          <Run line={isSection(name) ? `help ${name}` : helpLine(name)}>{name}</Run>
        </dt>,
        <dd>{does}</dd>,
      ])}
    </dl>
  )
  return { html: String(html), text: rows.map(({ name, does }) => `help ${name}\n  ${does}`).join('\n') }
}

export function grid(commands: Listed[]): Markup {
  const names = commands.map(({ name }) => name)
  const html = (
    <div class="columns">
      {names.map((name) => (
        <Run line={helpLine(name)}>{name}</Run>
      ))}
    </div>
  )
  return { html: String(html), text: names.join('\n') }
}
