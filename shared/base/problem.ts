/** A range in a piece of source text. */
export type Place = { source: string; from: number; to: number; file?: string }

/** An error written for people: it is shown as it is, never with a JavaScript stack. */
export class Problem extends Error {
  /** For where `instanceof` fails: a browser command's bundle has its own copy of this class. */
  readonly isProblem = true
  place?: Place
  /** Offsets into the calling line. The shell, which has that line's source, turns them into a `place`. */
  span?: [from: number, to: number]
  /** The source ended too early, as in an open block, so the prompt can ask for more. */
  incomplete = false

  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message)
  }

  /** Sets where it happened. The first place given is kept, since the innermost is the most exact. */
  at(place: Place | undefined): this {
    this.place ??= place
    return this
  }
}

/** An error that ends the whole command line. Shrimp's `catch` does not catch it. */
export class Stop extends Problem {}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: 'No such file or folder',
  EACCES: 'Permission denied',
  EPERM: 'Permission denied',
  EISDIR: 'That is a folder, not a file',
  ENOTDIR: 'Not a folder',
  EEXIST: 'It exists already',
  ENOTEMPTY: 'The folder is not empty',
  ENOSPC: 'The disk is full',
  EDQUOT: 'The disk is full',
  EROFS: 'The disk is read-only',
  ELOOP: 'The links lead in a circle',
  ENAMETOOLONG: 'The name is too long',
}

export const errorCode = (error: unknown): string | undefined => (error as { code?: string } | null)?.code

/** One line for anything that was thrown, with the system's error codes put into words. */
export function messageOf(error: unknown): string {
  const { code = '', path, message } = Object(error) as { code?: string; path?: string; message?: unknown }
  if (Object.hasOwn(SYSTEM_ERRORS, code)) return SYSTEM_ERRORS[code] + (path ? `: ${path}` : '')
  return String(message ?? error)
}

/** For `.catch()`: a missing file gives undefined, and any other error is thrown again. */
export function ifMissing(error: unknown): undefined {
  if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined
  throw error
}
