// A link such as `<a href="#help ls">` runs its line only if the command's own code wrote it. A command may
// also take a link's address from a file or an app's data, and a stranger may have put `#rm …` there.

/** The attribute of a link that the page puts in the prompt, to be read first, instead of running it. */
export const FOREIGN = 'data-foreign'

/** The start of an `a` tag whose address begins with `#`, and the first word of that address. */
const LINK = /<a(?=(?:\s[^<>]*?)?\shref\s*=\s*["']?#([\w-]+|[^"'>]))/gi
const WRITTEN = /(?<=(?:["'`]|href=)#)(?:[\w-]+|[^"'>])/g
/** A source that builds such addresses, as a template or as `'#' + line`, has chosen to run any line. */
const BUILDS_LINKS = /`#\$\{|["']#["']\s*\+/

/** Marks each `#` link whose first word is not written after a `#` in the command's source. */
export function markForeignLinks(html: string, readSource: () => string): string {
  if (html.search(LINK) < 0) return html
  const source = readSource()
  if (BUILDS_LINKS.test(source)) return html
  const written = new Set(source.match(WRITTEN))
  return html.replace(LINK, (tag, word) => (written.has(word) ? tag : `${tag} ${FOREIGN}`))
}
