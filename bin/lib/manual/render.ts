// A page of the manual as HTML for the terminal: its links run `help`, and its examples go to the prompt.

const escaped = Bun.escapeHTML

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', '#x27': "'" }
const unescaped = (html: string): string =>
  html.replace(/&(amp|lt|gt|quot|#x27);/g, (_, name) => ENTITIES[name]!)

const example = (code: string): string =>
  `<a href="#" class="example" data-prompt="${escaped(code)}">${escaped(code)}</a>`

/** In a `shrimp` block, each example runs up to the comment that gives its result. */
const shrimpBlock = (code: string): string =>
  code
    .split(/(\n# (?:gives|fails:) .*\n?)/)
    .map((part, i) => (i % 2 ? `<span class="dim">${escaped(part)}</span>` : part && example(part)))
    .join('')

function linkTo(href: string, label: string, topic: string): string {
  if (/^https?:/.test(href)) return `<a href="${escaped(href)}" rel="noopener noreferrer">${label}</a>`
  const found = /^(?:([\w-]+)\.md)?(?:#(.*))?$/.exec(href)
  // The source files that some pages link to are not part of the manual.
  if (!found) return label
  const [, page = topic, slug = ''] = found
  const line = page === 'commands' ? (slug ? `help ${slug}` : 'commands') : `help ${page}.md ${slug}`
  return `<a href="#${escaped(line.trim())}">${label}</a>`
}

export function renderPage(markdown: string, topic: string, commands: Set<string>): string {
  const isLine = (code: string): boolean => commands.has(code.split(' ')[0]!)
  const lineOrText = (code: string): string => (isLine(code) ? example(code) : escaped(code))
  const block = (language: string | undefined, code: string): string => {
    if (language === 'shrimp') return shrimpBlock(code)
    const lines = code.split('\n')
    return language === 'text' && lines.every(isLine) ? lines.map(example).join('\n') : escaped(code)
  }
  const html = Bun.markdown.html(markdown, {
    noHtmlBlocks: true,
    noHtmlSpans: true,
  })
  const parts =
    /<pre><code(?: class="language-([^"]*)")?>(.*?)\n?<\/code><\/pre>|<a href="([^"]*)"[^>]*>(.*?)<\/a>|<code>(.*?)<\/code>/gs
  const body = html
    .replace(parts, (_, language, code, href, label, span) => {
      if (code !== undefined) return `<pre>${block(language, unescaped(code))}</pre>`
      return href === undefined
        ? `<code>${lineOrText(unescaped(span))}</code>`
        : linkTo(unescaped(href), label, topic)
    })
    // The page has its own first heading, so these start one level down.
    .replace(/(?<=<\/?h)[1-5](?=>)/g, (level) => String(Number(level) + 1))
    .replaceAll('<th></th>', '<td></td>')
  return `<div class="manual page">${body}</div>`
}
