// Lezer's context tracker. It sees each token that the parser shifts, so that the tokenizer knows which
// brackets and constructs are open and which names are variables.

import { ContextTracker } from '@lezer/lr'
import * as term from './generated/parser.terms'
import { match } from './words'

/** What the parser needs to know about the session. */
export type Names = {
  commands: ReadonlySet<string>
  /** A command that is left out of `commands`, because older programs may use its name as text. */
  isNewerCommand?(name: string): boolean
  /** Whether a command can run with no arguments and no input. */
  runsAlone?(command: string): boolean
  isVariable(name: string): boolean
  /** Whether the rest of this command's stage is one expression, as for `where`. */
  takesCondition(command: string): boolean
}

/**
 * One open bracket, string or construct. A construct is a `header` up to its colon, and a `body` after it.
 */
export type Frame = {
  kind: 'program' | 'paren' | 'list' | 'record' | 'string' | 'header' | 'body'
  parent?: Frame
  depth: number
  /** Where the bracket, quote or construct opened. */
  from: number
  /** The keyword that opened the construct, and the one that opened its current branch. */
  construct?: number
  branch?: number
  /** The body started on its colon's line. */
  inline?: boolean
  inCondition?: boolean
  /** The variables scoped to this frame, each with the source position from which it is defined. */
  variables?: Map<string, number>
  /**
   * The name being assigned. It is declared only when the statement ends, so that `date = date` runs the
   * command.
   */
  assigning?: string
}

export type Token = { term: number; from: number; to: number }
export type ParseContext = { source: string; names: Names; frame: Frame; last: Token }

/** Far past what people write, and far short of overflowing the compiler's stack. */
const MAX_NESTING = 200

export class NestingError extends Error {
  constructor(readonly at: number) {
    super(`This is nested more than ${MAX_NESTING} levels deep`)
  }
}

export function startContext(source: string, names: Names): ParseContext {
  const frame: Frame = { kind: 'program', depth: 0, from: 0, variables: new Map() }
  return { source, names, frame, last: { term: term.separator, from: 0, to: 0 } }
}

export function isVariable({ frame, names }: ParseContext, name: string, at: number): boolean {
  for (let open: Frame | undefined = frame; open; open = open.parent) {
    if ((open.variables?.get(name) ?? Infinity) <= at) return true
  }
  return names.isVariable(name)
}

/** Whether this is in a function or a loop, where a name may be a variable that is assigned further on. */
export function runsLater(frame: Frame | undefined): boolean {
  if (!frame) return false
  return [term.kwFn, term.kwFor, term.kwWhile].includes(frame.construct!) || runsLater(frame.parent)
}

function declare(frame: Frame, name: string, at: number): void {
  if (!frame.variables?.has(name)) frame.variables?.set(name, at)
}

function finishStatement(frame: Frame, at: number): Frame {
  if (frame.assigning) {
    let owner = frame
    while (owner.parent && owner.construct !== term.kwFn) owner = owner.parent
    declare(owner, frame.assigning, at)
  }
  return { ...frame, assigning: undefined, inCondition: false }
}

function open(parent: Frame, kind: Frame['kind'], from: number, more?: Partial<Frame>): Frame {
  if (parent.depth >= MAX_NESTING) throw new NestingError(from)
  return { kind, parent, from, depth: parent.depth + 1, inCondition: parent.inCondition, ...more }
}

const lineEnd = /[^\S\n]*(?:#|\n|$)/y

function nextFrame({ source, frame, last }: ParseContext, token: Token): Frame {
  const { from, to } = token
  switch (token.term) {
    case term.openParen:
      return open(frame, 'paren', from)
    case term.openList:
      return open(frame, 'list', from)
    case term.openRecord:
      return open(frame, 'record', from)
    case term.openQuote:
      return open(frame, 'string', from)
    case term.kwFn:
    case term.kwIf:
    case term.kwFor:
    case term.kwWhile:
    case term.kwTry: {
      // In `f = fn …`, declare `f` before the body, so that the function can call itself.
      const parent =
        token.term === term.kwFn && last.term === term.equals ? finishStatement(frame, from) : frame
      const construct = {
        construct: token.term,
        branch: token.term,
        variables: new Map(),
        inCondition: false,
      }
      return open(parent, 'header', from, construct)
    }
    case term.kwElsif:
    case term.kwElse:
    case term.kwCatch:
      return { ...finishStatement(frame, from), kind: 'header', branch: token.term }
    case term.colon:
      return {
        ...frame,
        kind: 'body',
        inCondition: false,
        inline: to < source.length && !match(lineEnd, source, to),
      }
    case term.kwEnd:
    case term.impliedEnd:
    case term.closeParen:
    case term.closeList:
    case term.closeQuote:
      return finishStatement(frame, from).parent ?? frame
    case term.separator:
      return finishStatement(frame, from)
    case term.equals:
      return { ...frame, assigning: source.slice(last.from, last.to) }
    case term.conditionCommand:
      return { ...frame, inCondition: true }
    case term.pipe:
      return { ...frame, inCondition: false }
    case term.Identifier:
    case term.NamedArgPrefix: {
      const isParameter = frame.kind === 'header' && frame.construct === term.kwFn
      const binds = isParameter
        ? last.term !== term.NamedArgPrefix
        : [term.kwFor, term.kwCatch].includes(last.term)
      if (binds) declare(frame, source.slice(from, to).replace(/=$/, ''), to)
      return frame
    }
    default:
      return frame
  }
}

export const trackerFrom = (start: ParseContext | undefined): ContextTracker<ParseContext | undefined> =>
  new ContextTracker({
    start,
    strict: false,
    shift(context, shifted, stack, input) {
      if (!context || shifted === term.space || shifted === term.Comment) return context
      const token = { term: shifted, from: input.pos, to: stack.pos }
      return { ...context, frame: nextFrame(context, token), last: token }
    },
  })

/**
 * A placeholder for the grammar's `@context` to import. `parse` replaces it with one that holds the source.
 */
export const tracker = trackerFrom(undefined)
