import { readFile } from 'node:fs/promises'
import { basename } from 'node:path'
import { decodeText } from '../../../shared/base/decode'
import { document } from '../pages'
import type { Found } from './files'

/** Rendering holds up every app's requests, so a larger file is served as it is. */
const MAX_MARKDOWN_BYTES = 1_000_000

/** `/about` is a page, and `/about.md` is its source. */
export const isMarkdownPage = ({ ending, stats }: Found): boolean =>
  ending.endsWith('.md') && stats.size <= MAX_MARKDOWN_BYTES

export async function renderMarkdown(path: string, name: string = path): Promise<Blob> {
  const [, front = '', text = ''] = /^(---\n\w[\w-]*:.*?\n---(?:\n|$))?(.*)$/s.exec(
    decodeText(await readFile(path)).replace(/\r\n?/g, '\n'),
  )!
  const title =
    /^title:\s*["']?(.*?)["']?$/m.exec(front)?.[1] ?? /^#+ +(.*)/m.exec(text)?.[1] ?? basename(name, '.md')
  return new Blob([document(title, Bun.markdown.html(text, { headings: { ids: true } }))], {
    type: 'text/html;charset=utf-8',
  })
}
