// Bytes to text, however the file was saved. Everything that reads a user's text file goes through here.

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | 'windows-1252'
export type Sniffed = { encoding: Encoding /** Bytes of byte-order mark. */; mark: number }

const MARKS: [Encoding, number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
]

/** How many of a file's first bytes are used to detect its encoding and type. */
export const SAMPLE_BYTES = 4096

/** Detects UTF-16 and UTF-32 from the first bytes. UTF-8 and Windows-1252 are told apart while decoding. */
export function sniff(bytes: Uint8Array): Sniffed {
  const marked = MARKS.find(([, mark]) => mark.every((byte, i) => bytes[i] === byte))
  if (marked) return { encoding: marked[0], mark: marked[1].length }
  // With no byte-order mark, UTF-16 shows as a zero in every other byte.
  const sample = bytes.subarray(0, SAMPLE_BYTES)
  const zeros = [0, 0]
  for (let i = sample.indexOf(0); i >= 0; i = sample.indexOf(0, i + 1)) zeros[i % 2]!++
  const [even, odd] = zeros as [number, number]
  if (odd > sample.length / 8 && even < odd / 10) return { encoding: 'utf-16le', mark: 0 }
  return { encoding: even > sample.length / 8 && odd < even / 10 ? 'utf-16be' : 'utf-8', mark: 0 }
}

const strictUtf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

function decodeUtf32(bytes: Uint8Array, isLittle: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const character = (_: unknown, i: number): string =>
    String.fromCodePoint(Math.min(view.getUint32(i * 4, isLittle), 0x10ffff))
  return Array.from({ length: bytes.length >> 2 }, character).join('')
}

const SEQUENCES_OR_STRAY =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)|[\x80-\xff]/g

/** Decodes UTF-8 that has some invalid bytes. Those are read as Windows-1252, so that none is lost. */
const decodeMixed = (bytes: Uint8Array): string =>
  Buffer.from(bytes)
    .toString('latin1')
    .replace(SEQUENCES_OR_STRAY, (found, sequences) =>
      sequences
        ? Buffer.from(found, 'latin1').toString()
        : decodeAs(Buffer.from(found, 'latin1'), 'windows-1252').text,
    )

/** Decodes bytes that hold whole characters and no byte-order mark. */
export function decodeAs(bytes: Uint8Array, encoding: Encoding): { text: string; encoding: Encoding } {
  if (encoding.startsWith('utf-32')) return { text: decodeUtf32(bytes, encoding === 'utf-32le'), encoding }
  if (encoding !== 'utf-8') return { text: new TextDecoder(encoding).decode(bytes), encoding }
  try {
    return { text: strictUtf8.decode(bytes), encoding }
  } catch {
    // UTF-8 with a few stray bytes is still UTF-8. Windows-1252 almost never forms a valid sequence.
    const text = new TextDecoder().decode(bytes)
    const beyondAscii = text.slice(0, 1_000_000).match(/[^\0-\x7f]/g) ?? []
    const damaged = beyondAscii.filter((char) => char === '\ufffd').length
    return damaged * 2 < beyondAscii.length
      ? { text: decodeMixed(bytes), encoding }
      : decodeAs(bytes, 'windows-1252')
  }
}

export function decode(bytes: Uint8Array): Sniffed & { text: string } {
  const { encoding, mark } = sniff(bytes)
  return { ...decodeAs(bytes.subarray(mark), encoding), mark }
}

export const decodeText = (bytes: Uint8Array): string => decode(bytes).text

/** Whether these first bytes of a file are not text in any encoding. */
export function isBinary(bytes: Uint8Array): boolean {
  const text = decodeText(bytes.subarray(0, SAMPLE_BYTES))
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what is being counted
  const controls = text.match(/[\x01-\x06\x0e-\x19\x1c-\x1f]/g) ?? []
  return text.includes('\0') || controls.length > Math.max(1, text.length / 30)
}

let windows1252: Map<string, number> | undefined

/** The inverse of `decode`. Undefined if the encoding cannot represent one of the characters. */
export function encode(text: string, { encoding, mark }: Sniffed): Uint8Array | undefined {
  const marked = mark ? `\ufeff${text}` : text
  if (encoding === 'utf-8') return Buffer.from(marked)
  if (encoding === 'utf-16le') return Buffer.from(marked, 'utf16le')
  if (encoding === 'utf-16be') return Buffer.from(marked, 'utf16le').swap16()
  if (encoding !== 'windows-1252') {
    const little = Buffer.from(Uint32Array.from(marked, (char) => char.codePointAt(0)!).buffer)
    return encoding === 'utf-32le' ? little : little.swap32()
  }
  windows1252 ??= new Map(
    Array.from({ length: 256 }, (_, byte) => [decodeAs(Uint8Array.of(byte), encoding).text, byte]),
  )
  const bytes = Array.from(text, (char) => windows1252!.get(char))
  return bytes.includes(undefined) ? undefined : Uint8Array.from(bytes as number[])
}
