import { readFileSync } from 'node:fs'
import { decodeText } from './decode'
import { stampOf } from './files'

function bytesOf(path: string): Buffer | undefined {
  try {
    return readFileSync(path)
  } catch {
    return undefined
  }
}

/**
 * Gives a reader that parses a text file again only when it has changed. A missing file gives nothing. So does one
 * that cannot be read, but that is tried again, since the cause may pass.
 */
export function cachedReader<T>(parse: (text: string, path: string) => T): (path: string) => T | undefined {
  const known = new Map<string, { stamp: string; value: T }>()
  return (path) => {
    const stamp = stampOf(path)
    if (known.get(path)?.stamp !== stamp) {
      const bytes = stamp && bytesOf(path)
      if (bytes) known.set(path, { stamp, value: parse(decodeText(bytes), path) })
      else known.delete(path)
    }
    return known.get(path)?.value
  }
}
