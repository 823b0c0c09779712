// Links in a command's own markup that run a line, or put one in the prompt. Nothing else can do so: text never
// becomes such a link, an app is in a frame of another origin, and the page's own address is never read.

import { FOREIGN } from '../../../shared/protocol/links'

/** The line that a link runs. `#help ls` is one, unless the page has an element of that name to jump to. */
function lineOf(link: Element): string | undefined {
  const href = link.getAttribute('href') ?? ''
  if (link.hasAttribute('data-run')) return link.getAttribute('data-run') || undefined
  if (!href.startsWith('#') || !link.closest('.markup')) return undefined
  const line = decoded(href.slice(1))
  const isAnchor = (link.closest('#scrollback') ?? link.closest('.markup'))!.querySelector(anchorNamed(line))
  return isAnchor || line === 'top' || !line.trim() ? undefined : line
}

const anchorNamed = (name: string): string => `[id="${CSS.escape(name)}"], a[name="${CSS.escape(name)}"]`

function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    // A percent sign that is meant as it stands, as in `#7 % 2`.
    return text
  }
}

/** Sends links to other sites to a new tab, and lets a link that runs a line say which. */
export function prepareLinks(markup: HTMLElement): void {
  for (const link of markup.querySelectorAll<HTMLAnchorElement>('a[href]')) {
    const line = lineOf(link)
    if (line) link.title ||= line
    else if (!link.matches('[target], [data-run], [href^="#"]')) link.target = '_blank'
  }
}

export function followLink(
  event: MouseEvent,
  to: { run(line: string): void; offer(line: string): void },
): boolean {
  const link = (event.target as Element).closest('[data-run], [data-prompt], a[href^="#"]')
  if (!link) return false
  const example = link.getAttribute('data-prompt')
  // A link whose own script has dealt with the click is no command.
  const line = event.defaultPrevented && !link.hasAttribute('data-run') ? undefined : lineOf(link)
  if (!example && !line) return false
  event.preventDefault()
  if (example || link.hasAttribute(FOREIGN)) to.offer(example ?? line!)
  else to.run(line!)
  return true
}
