// Requests for a site's rules: some fixed, and some made from the rules' own paths, so that they match.

import { addressOf } from '../../services/webapps/static/patterns'

const FILLINGS = ['a', '', '%0d%0a%2F%5C.%ff%3F', 'a/'.repeat(3000), '.a'.repeat(3000)]

export function visitsFor(text) {
  const own = Array.from(
    text.slice(0, 20_000).matchAll(/^(?:https?:\/\/[^/\s]+)?(\/\S*)/gm),
    ([, path]) => path,
  )
  const paths = own.slice(0, 6).flatMap((path) => FILLINGS.map((filling) => path.replace(/\*|:\w+/, filling)))
  return ['/', '//a.test', '/shop?id=%26%0a', ...paths].map((path) => {
    const url = new URL(`https://www.site.test${path.slice(0, 16_000)}`)
    return { url, address: addressOf(url.pathname, 'https', url.host) }
  })
}

/** The numbers of the lines that are neither blank nor comments. */
export const linesIn = (text) =>
  text.split(/\r\n?|\n/).flatMap((line, i) => (/^[^#]/.test(line.trim()) ? i + 1 : []))
