// Files in an old code page do not say which. Windows-1252 is assumed only if the words then look Western.

import { encode, type Sniffed } from '../base/decode'

/** The accented letters of each language that Windows-1252 was made for. One word keeps to one of them. */
const ALPHABETS = [
  'àâæçéèêëîïôœùûüÿ',
  'äöüßé',
  'áéíóúüñ',
  'áàâãçéêíóôõúü',
  'àèéìíòóùú',
  'àçèéíïòóúü',
  'åäöéšžü',
  'æøåéèòóôü',
  'áðéíóúýþæö',
  'äöõüšž',
  'áéèëïóöü',
]

/** What other code pages' letters turn into: symbols inside words, control codes, and spellings that no one has. */
const GARBLED =
  /[\x80-\x9f]|\p{L}[¡-¬¯±¶¸¹¼-¿×÷‚„†‡ˆ‰‹›˜ƒ³]+\p{L}|(?<![\d\p{L}])[£¥¦¯³¹¼¾‚†‡ˆ‰˜ƒ]\p{Ll}{2}|\p{L}{2}[£¥¦¯¹¾‚ˆ˜ƒ](?!\d)|\p{Ll}[À-ÞŠŒŽŸ]|\p{L}[À-ÞŠŒŽŸ]\p{Ll}|^Œ[^iuIUd]|[^\P{L}aeiouAEIOU]ñ|ñ[^\P{L}aeiouáéíóú]|[ìù]\p{L}|ø[íì]/u

function isUnlikely(word: string): boolean {
  const letters = word.toLowerCase().match(/[ß-öø-ÿšœž]/g) ?? []
  const run = /[^\0-\x7f]{4,}/.exec(word)?.[0]
  const isAllAccents = new Set(run).size >= 3 || (!/[a-z]/i.test(word) && letters.length >= 3)
  return (
    isAllAccents ||
    GARBLED.test(word) ||
    !ALPHABETS.some((alphabet) => letters.every((letter) => alphabet.includes(letter)))
  )
}

/** A word that shows text read as Windows-1252 to be in some other code page, if there is good reason to think so. */
export function garbledWord(text: string): string | undefined {
  const words: string[] = []
  for (const { index } of text.matchAll(/[^\0-\x7f]+/g)) {
    const before = /[a-z\x80-\uffff]*$/i.exec(text.slice(Math.max(0, index - 30), index))![0]
    if (words.push(before + /^[a-z\x80-\uffff]*/i.exec(text.slice(index, index + 30))![0]) > 5000) break
  }
  const distinct = [...new Set(words)]
    .flatMap((word) => word.split(/[\xa0–—’]/))
    .filter((word) => /[^\0-\x7f]/.test(word))
  // Turkish comes out with Icelandic consonants, but none of Icelandic's vowels.
  const isTurkish =
    distinct.some((word) => /[ýðþ]/i.test(word) && word.length > 2) &&
    !distinct.some((word) => /[áéíóúæ]/i.test(word))
  const unlikely = distinct.filter((word) => isUnlikely(word) || (isTurkish && /[ýðþ]/i.test(word)))
  return unlikely.length * 8 > distinct.length ? unlikely[0] : undefined
}

/** How a file's text is stored. `named` is an encoding that the person gave. */
export type Storage = Sniffed & { named?: string }

/** The platform only decodes old code pages, so encoding goes by a table of what every one or two bytes mean. */
function encodeNamed(text: string, name: string): Uint8Array | undefined {
  const decoder = new TextDecoder(name)
  const table = new Map<string, number[]>()
  const note = (...bytes: number[]): boolean => {
    const char = decoder.decode(Uint8Array.from(bytes))
    const isWhole = !char.includes('\ufffd')
    if (isWhole && !table.has(char)) table.set(char, bytes)
    return isWhole
  }
  for (let lead = 0; lead < 256; lead++)
    if (!note(lead)) for (let trail = 0x40; trail < 256; trail++) note(lead, trail)
  const bytes = Array.from(text, (char) => table.get(char))
  return bytes.includes(undefined) ? undefined : Uint8Array.from(bytes.flat() as number[])
}

/** Undefined if the encoding cannot hold one of the characters. */
export function encodeAs(text: string, { named, ...sniffed }: Storage): Uint8Array | undefined {
  const encoding = named && new TextDecoder(named).encoding
  if (!encoding) return encode(text, sniffed)
  return encoding.startsWith('utf-')
    ? encode(text, { ...sniffed, encoding } as Sniffed)
    : encodeNamed(text, encoding)
}
