import { lineEndOf } from '../format'

export type Splice = { from: number; to: number; text: string }

/** Applies splices that do not overlap. Those at one place go in in the order given. */
export function spliced(text: string, splices: Splice[], from = 0, to = text.length): string {
  let result = ''
  let done = from
  for (const splice of splices.toSorted((a, b) => a.from - b.from || a.to - b.to)) {
    result += text.slice(done, splice.from) + splice.text
    done = Math.max(done, splice.to)
  }
  return result + text.slice(done, to)
}

export const lineStart = (text: string, at: number): number =>
  at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1

export function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at)
  return end < 0 ? text.length : end
}

export const indentAt = (text: string, at: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, at), at))![0]

/** Runs an edit on text whose every line ends in \n, and gives the result the line ends that the text had. */
export function withPlainLines(text: string, edit: (text: string) => string | undefined): string | undefined {
  const plain = text.replace(/\r+\n?/g, '\n')
  const edited = plain.endsWith('\n') ? edit(plain) : edit(`${plain}\n`)?.replace(/\n$/, '')
  return edited === plain ? text : edited?.replaceAll('\n', lineEndOf(text))
}
