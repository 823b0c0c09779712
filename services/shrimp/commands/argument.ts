// What the compiler records about a command's call, for binding it at run time.
// These records are constants in the bytecode, which is stored with a session's functions.

import type { Value } from '../../../shared/values/value'
import type { Piece } from './globs'

/** How an argument was written. A parameter's type can give the same text different meanings, as with `007`. */
export type Written = {
  form: 'literal' | 'name' | 'word' | 'pieces' | 'piped' | 'computed'
  span?: [from: number, to: number]
  /** The parameter's name, if it was given as `name=value`. */
  name?: string
  /** Set if that was written `--name=value`. */
  hasDashes?: true
  /** The source text of a literal, name or word. */
  typed?: string
  /** The source text of a list or of adjacent pieces, whose value lacks their brackets and quotes. */
  source?: string
  /** For adjacent pieces, as in `'my dir'/*`: which of them were not in quotes. */
  bare?: boolean[]
}

/** With `feeds`, the previous stage's value is the command's input. */
export type CallSite = { command: string; args: Written[]; feeds: boolean; span: [from: number, to: number] }

export type Argument = Written & { value: Value; pieces?: Piece[] }
