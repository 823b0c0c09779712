// Words for a failure in a user's TypeScript: the message, and only their own frames.

import { isWithin } from '../base/files'
import { errorCode, messageOf, Problem } from '../base/problem'
import { INSTALL_DIR } from '../config/config'
import { importAdvice } from './import-advice'

const MAX_FRAMES = 8

type BuildMessage = {
  message: string
  /** For an import that was not found. */
  specifier?: string
  referrer?: string
  position?: { file: string; line: number; column: number; lineText: string } | null
}

function buildProblem({ message, position, specifier, referrer }: BuildMessage): Problem {
  const hint = specifier && importAdvice(specifier, referrer)
  if (!position) return new Problem(message, hint)
  const { file, line, column, lineText } = position
  const source = '\n'.repeat(Math.max(0, line - 1)) + lineText
  const from = source.length - lineText.length + Math.max(0, column - 1)
  return new Problem(`${/resolve/i.test(message) ? '' : 'Syntax error: '}${message}`, hint).at({
    source,
    file,
    from,
    to: from + 1,
  })
}

function ownFrames(stack: string): string[] {
  const isOwn = (path: string | undefined): boolean =>
    path !== undefined && !isWithin(path, INSTALL_DIR) && !path.includes('/node_modules/')
  return stack
    .split('\n')
    .filter((line) => isOwn(/^\s+at (?:.*? \()?(\/.*):\d+(?::\d+)?\)?$/.exec(line)?.[1]))
    .slice(0, MAX_FRAMES)
    .map((line) => line.trim())
}

export function explainFault(error: unknown): Problem {
  if (error instanceof Problem) return error
  const first = error instanceof AggregateError ? error.errors[0] : error
  if (['BuildMessage', 'ResolveMessage'].includes(first?.name)) return buildProblem(first)
  if (!(error instanceof Error))
    return new Problem(
      typeof error === 'object' && !Object(error).message ? Bun.inspect(error) : messageOf(error),
    )
  if (error.name === 'AbortError' && error.cause instanceof Problem) return error.cause
  const frames = ownFrames(error.stack ?? '')
  if (frames.length === 0 && error.message.includes('call stack'))
    return new Problem(
      'The recursion is too deep',
      'Check for a function with no case that stops, or a value nested thousands deep.',
    )
  const kind = error.name === 'Error' || errorCode(error) || frames.length === 0 ? '' : `${error.name}: `
  return Object.assign(new Problem(kind + messageOf(error), frames.join('\n') || undefined), { cause: error })
}
