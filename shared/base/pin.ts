// Opens a path, and then proves where it led. Checking first and opening afterwards would leave a moment in
// which whoever can write there could swap a file or a folder for a link.

import { closeSync, fstatSync, mkdirSync, openSync, readlinkSync, realpathSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { isFolder, isWithin } from './files'
import { errorCode, Problem } from './problem'

/** Linux's flag to hold a file without reading it, so that a pipe cannot block. Node does not name it. */
const O_PATH = 0o10000000

/** `path` leads to what was proved, whatever is renamed meanwhile. Use it only until this is disposed. */
export type Pinned = Disposable & { path: string }

/** The real paths of the folders that a path must lie in. With none given, it may lead anywhere. */
export type Bounds = string[] | undefined

const unpinned = (path: string): Pinned => ({ path, [Symbol.dispose]: () => {} })

export function pin(path: string, bounds: Bounds): Pinned {
  if (!bounds) return unpinned(path)
  function prove(real: string): string {
    if (bounds!.some((folder) => isWithin(real, folder))) return real
    throw new Problem(`${path} is not followed: a link leads out of where its app may go`)
  }
  // Only Linux has /proc. Only Linux has walls too, so elsewhere an app has no need of such a swap.
  if (process.platform !== 'linux') return unpinned(prove(realpathSync(path)))
  const descriptor = openSync(path, O_PATH)
  const pinned = { path: `/proc/self/fd/${descriptor}`, [Symbol.dispose]: () => closeSync(descriptor) }
  try {
    const real = readlinkSync(pinned.path)
    prove(fstatSync(descriptor).nlink === 0 ? real.replace(/ \(deleted\)$/, '') : real)
    return pinned
  } catch (error) {
    closeSync(descriptor)
    throw error
  }
}

/** Pins the folder of a name that is to be made, renamed or removed. The name itself may still be a link. */
export function pinName(path: string, bounds: Bounds): Pinned {
  const folder = pin(dirname(path), bounds)
  return { ...folder, path: join(folder.path, basename(path)) }
}

/** As `pinName`, and makes the folders above the name. */
export function pinNewName(path: string, bounds: Bounds): Pinned {
  if (!isFolder(dirname(path))) {
    using folder = pinNewName(dirname(path), bounds)
    try {
      mkdirSync(folder.path)
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error
    }
  }
  return pinName(path, bounds)
}
