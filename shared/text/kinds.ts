// What a file is, by its first bytes.

export type Kind = { name: string; imageType?: string }

const KINDS: [start: RegExp, name: string, imageType?: string][] = [
  [/^\x89PNG\r\n/, 'a PNG image', 'image/png'],
  [/^\xff\xd8\xff/, 'a JPEG image', 'image/jpeg'],
  [/^GIF8[79]a/, 'a GIF image', 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'a WebP image', 'image/webp'],
  [/^.{4}ftypavif/s, 'an AVIF image', 'image/avif'],
  [/^BM.{4}\0{4}/s, 'a BMP image', 'image/bmp'],
  [/^.{4}ftyphei/s, 'a HEIC photo'],
  [/^.{4}ftyp/s, 'an MP4 video or sound'],
  [/^(?:RIFF.{4}WAVE|ID3|OggS|fLaC)/s, 'a sound'],
  [/^%PDF-/, 'a PDF document'],
  [/^PK.{2,600}(?:xl\/|\[Content_Types\])/s, 'an Office document'],
  [/^\xd0\xcf.\xe0/s, 'an Office document in an old format or with a password (save it again as xlsx)'],
  [/^PK/, 'a ZIP archive'],
  [/^.\x8b/s, 'a gzip archive'],
  [/^SQLite format 3/, 'an SQLite database'],
  [/^\x7fELF/, 'a program'],
]

export function kindOf(start: Uint8Array): Kind {
  const text = Buffer.from(start.subarray(0, 1000)).toString('latin1')
  const [, name = 'a binary file', imageType] = KINDS.find(([pattern]) => pattern.test(text)) ?? []
  return { name, imageType }
}
