import type { ParseContext } from './context'
import { match } from './words'

/** A position in the source. `fits` says whether the parser can shift a token of that type there. */
export type Cursor = ParseContext & { at: number; fits(term: number): boolean }

export const keyword: RegExp = /[a-z]+(?![^\s:;|()[\],'"])/y

export const read = ({ source, at }: Cursor, pattern: RegExp): string => match(pattern, source, at)
