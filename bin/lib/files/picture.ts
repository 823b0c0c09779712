import type { Markup } from '../../../shared/protocol/messages'
import { kindOf } from '../../../shared/text/kinds'
import { describeBinary, type Opened } from '../../../shared/text/read'

/** A picture is sent as a data URL, so that the scrollback keeps it. Larger ones are scaled down first. */
const MAX_INLINE_BYTES = 500_000

async function dataUrl({ path, size }: Opened, type: string): Promise<string | undefined> {
  if (size <= MAX_INLINE_BYTES) return `data:${type};base64,${(await Bun.file(path).bytes()).toBase64()}`
  const small = Bun.file(path).image().resize(1280, 960, { fit: 'inside', withoutEnlargement: true }).webp()
  return small.bytes().then(
    (bytes) => `data:image/webp;base64,${bytes.toBase64()}`,
    () => undefined,
  )
}

/** Shows a binary file: as a picture if it is one, else as its type and size. */
export async function showBinary(opened: Opened): Promise<Markup | string> {
  const text = describeBinary(opened)
  const { imageType } = kindOf(opened.start)
  const url = imageType && (await dataUrl(opened, imageType))
  return url ? { text, html: `<img src="${url}" alt="${Bun.escapeHTML(text)}">` } : text
}
