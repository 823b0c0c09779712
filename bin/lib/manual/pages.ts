// The manual's pages, which are the Markdown files in docs/, and the search through them.

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { namesIn } from '../../../shared/base/files'
import { INSTALL_DIR } from '../../../shared/config/config'

const DOCS = join(INSTALL_DIR, 'docs')

/** `slug` is the heading as a link names it, and is empty for the page's opening. */
export type Section = { topic: string; slug: string; heading: string; level: number; text: string }

/** commands.md is left out: it is made from the commands' own help. */
export const topics = (): string[] =>
  namesIn(DOCS)
    .flatMap((file) => (file.endsWith('.md') && file !== 'commands.md' ? file.slice(0, -3) : []))
    .sort()

export const slugOf = (heading: string): string =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, '')
    .replaceAll(' ', '-')

/** A screenshot on its own line, or a table of them. The reader is looking at the real thing. */
const PICTURES = /^(?:!\[|<img |\|[ |]*\n\|[-| ]*\n\| !\[).*\n+/gm

export function sectionsOf(topic: string): Section[] {
  const sections: Section[] = []
  let isCode = false
  for (const line of readFileSync(join(DOCS, `${topic}.md`), 'utf8')
    .replace(PICTURES, '')
    .split('\n')) {
    if (line.startsWith('```')) isCode = !isCode
    const [, marks = '', heading = ''] = (!isCode && /^(#+) (.*)/.exec(line)) || []
    if (marks || sections.length === 0)
      sections.push({
        topic,
        slug: sections.length ? slugOf(heading) : '',
        heading,
        level: marks.length,
        text: '',
      })
    sections.at(-1)!.text += `${line}\n`
  }
  return sections
}

/** A section with those under it, or with no slug the whole page. Undefined if there is no such section. */
export function readPage(topic: string, slug: string): string | undefined {
  const sections = sectionsOf(topic)
  const start = sections.findIndex((section) => section.slug === slug)
  if (start < 0) return undefined
  const end = slug ? sections.findIndex(({ level }, i) => i > start && level <= sections[start]!.level) : -1
  return sections
    .slice(start, end < 0 ? undefined : end)
    .map(({ text }) => text)
    .join('')
}

export const hasAll = (text: string, words: string[]): boolean =>
  words.every((word) => text.toLowerCase().includes(word))

const MAX_EXCERPT = 160
const CODE_BLOCKS = /^```[\s\S]*?^```/gm

/** The sentence or table row that has the word. For a match in code, the sentence that opens the section. */
function excerptOf({ text }: Section, words: string[]): string {
  const sentences = text
    .replace(CODE_BLOCKS, '')
    .replace(/^#.*|^<.*|^[|\- :]+$/gm, '')
    .replace(/\[([^\]]*)\]\([^)]*\)/g, '$1')
    .replace(/^\| *| *\|$|`|\*\*/gm, '')
    .replace(/ {2,}\| +| \| {2,}/g, ': ')
    .split(/\n+|(?<=\.) (?=[A-Z])/)
    .filter(Boolean)
  const found = sentences.find((sentence) => hasAll(sentence, words.slice(0, 1))) ?? sentences[0] ?? ''
  const from = Math.max(0, found.toLowerCase().indexOf(words[0]!) - MAX_EXCERPT / 2)
  if (found.length <= MAX_EXCERPT) return found
  return `${from > 0 ? '…' : ''}${found.slice(from, from + MAX_EXCERPT)}${from + MAX_EXCERPT < found.length ? '…' : ''}`
}

/** The sections that hold all of these lower-case words, best first: by heading, by example, then by mentions. */
export function searchPages(words: string[]): { name: string; does: string }[] {
  const score = ({ heading, text }: Section): number =>
    (hasAll(heading, words) ? 1000 : 0) +
    (hasAll(text.match(CODE_BLOCKS)?.join() ?? '', words) ? 3 : 0) +
    text.toLowerCase().split(words[0]!).length
  return topics()
    .flatMap(sectionsOf)
    .filter(({ topic, text }) => hasAll(`${topic} ${text}`, words))
    .sort((a, b) => score(b) - score(a))
    .map((section) => ({
      name: `${section.topic}.md ${section.slug}`.trim(),
      does: excerptOf(section, words),
    }))
}
