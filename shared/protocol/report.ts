import type { Problem } from '../base/problem'
import type { Report, Result } from './messages'

/** Characters kept on each side of the faulty text, so that one long line stays on the screen. */
const MARGIN = 60

/** A problem with the line that it points into, ready to be shown. */
function toReport({ message, hint, place }: Problem): Report {
  const brief = { message: message.slice(0, 4000), hint: hint?.slice(0, 4000) }
  if (!place) return brief
  const { source, file, from, to } = place
  const lines = source.slice(0, from).split('\n')
  const before = lines.at(-1)!.replace('\ufeff', '')
  const rest = /.*/.exec(source.slice(from, from + 4 * MARGIN))![0]
  const culprit = rest.slice(0, Math.min(to - from, 2 * MARGIN))
  const after = rest.slice(culprit.length)
  const clean = (text: string): string => text.replaceAll('\t', '  ').toWellFormed()
  return {
    ...brief,
    excerpt: {
      where: file
        ? `${file}:${lines.length}`
        : source.trim().includes('\n')
          ? `line ${lines.length}`
          : undefined,
      before: clean(before.length > MARGIN ? `…${before.slice(-MARGIN)}` : before),
      culprit: clean(culprit),
      after: clean(after.length > MARGIN ? `${after.slice(0, MARGIN)}…` : after),
    },
  }
}

function formatReport({ message, hint, excerpt }: Report): string {
  if (!excerpt) return hint ? `${message}\n${hint}` : message
  const { where, before, culprit, after } = excerpt
  const carets = ' '.repeat(Bun.stringWidth(before)) + '^'.repeat(Math.max(1, Bun.stringWidth(culprit)))
  return [message, where && `  ${where}`, `  ${before}${culprit}${after}`, `  ${carets}`, hint]
    .filter(Boolean)
    .join('\n')
}

export const formatProblem = (problem: Problem): string => formatReport(toReport(problem))

export function failure(problem: Problem): Result {
  const report = toReport(problem)
  return { status: 'error', output: formatReport(report), report }
}
