// The pages that the service itself gives. They say nothing of an app's code, since visitors may be anyone.

const { escapeHTML } = Bun

const STYLE = `:root{color-scheme:light dark}body{font:1.1rem/1.6 system-ui,sans-serif;max-width:44rem;margin:3rem auto;padding:0 1.2rem}
img{max-width:100%}pre{overflow:auto;padding:1rem;background:#8882}code{font-size:.9em}table{border-collapse:collapse}
td,th{border:1px solid #8886;padding:.3rem .7rem}blockquote{margin:0;padding-left:1rem;border-left:4px solid #7c70da}`

/** `body` is HTML. */
export const document = (title: string, body: string): string =>
  `<!doctype html>\n<meta charset="utf-8">\n<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>${escapeHTML(title)}</title>\n<style>${STYLE}</style>\n${body}`

export function page(
  status: number,
  title: string,
  text: string,
  headers: Record<string, string> = {},
): Response {
  const html = document(title, `<h1>${escapeHTML(title)}</h1>\n<p>${text}</p>\n`)
  return new Response(html, {
    status,
    headers: { 'content-type': 'text/html; charset=utf-8', 'cache-control': 'no-store', ...headers },
  })
}

export function noAppPage(name: string | undefined): Response {
  if (name === undefined)
    return page(
      404,
      'Nothing lives at this name',
      'This is a NOSE Pluto, but it does not answer to the name in the address.',
    )
  return page(
    404,
    `There is no app named ${name}`,
    `If this computer is yours, type <code>mkproject ${escapeHTML(name)}</code> in its terminal, and there will be.`,
  )
}

export const cannotRunPage = (name: string, why: string): Response =>
  page(404, `${name} has nothing to serve`, `If this computer is yours: ${escapeHTML(why)}`)

export const notFoundPage = (): Response =>
  page(404, 'Page not found', 'There is nothing at this address. Try the <a href="/">front page</a>.')

export const failedPage = (status: number): Response =>
  page(
    status,
    'This app has a problem',
    'Try again in a moment. If it is yours, <code>logs</code> in the terminal says why.',
    { 'retry-after': '2' },
  )
