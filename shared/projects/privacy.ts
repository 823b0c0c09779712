// Which apps are private. `private` writes this file, and the webapps service enforces it.

import { StoredFile } from '../base/files'
import { projectState } from '../config/paths'

export type Privacy = {
  /** Paths that anyone may ask for, with all that is under them. */
  except: string[]
  /** Of the household's password. */
  hash?: string
  /** Where the owner was logged in. A visitor through a share is sent there to show that they are the owner. */
  terminal: string
}

export const privacyFile = (project: string): StoredFile<Privacy> =>
  new StoredFile(projectState(project, 'private.json'), 0o640)

/** Where the gate takes the owner's ticket, on the app's own address. */
export const ENTER_PATH = '/.nose/enter'

/** What servers read in different ways: dot segments, empty ones, backslashes, parameters and double encoding. */
const UNCLEAR = /\/\.+(?:\/|$)|\/\/|[\\;%#?]|\p{Cc}/u

/** The path, decoded, if every server and pub/ would take it for the same one. */
export function plainPath(target: string): string | undefined {
  const raw = target.replace(/\?.*/s, '')
  try {
    const path = decodeURIComponent(raw)
    return path.startsWith('/') && !/%2f/i.test(raw) && !UNCLEAR.test(path) ? path.normalize() : undefined
  } catch {
    return undefined
  }
}

export const isExcepted = (path: string, except: string[]): boolean =>
  except.some((open) => path === open || (open !== '/' && path.startsWith(`${open}/`)))
