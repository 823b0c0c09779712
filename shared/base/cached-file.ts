import { readFileSync } from 'node:fs'
import { decodeText } from './decode'
import { stampOf } from './files'

/** Gives a reader that parses a text file again only when it has changed. A missing file gives nothing. */
export function cachedReader<T>(parse: (text: string, path: string) => T): (path: string) => T | undefined {
  const known = new Map<string, { stamp: string; value: T | undefined }>()
  function read(path: string): T | undefined {
    let bytes: Buffer
    try {
      bytes = readFileSync(path)
    } catch {
      return undefined
    }
    return parse(decodeText(bytes), path)
  }
  return (path) => {
    const stamp = stampOf(path)
    if (!stamp) known.delete(path)
    else if (known.get(path)?.stamp !== stamp) known.set(path, { stamp, value: read(path) })
    return known.get(path)?.value
  }
}
