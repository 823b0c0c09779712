// _redirects, as Netlify and Cloudflare Pages read it. A line is: from [name=value…] to [status[!]]

import { Problem } from '../../../shared/base/problem'
import { type Address, type Captures, fill, Pattern } from './patterns'

export type Redirect = {
  line: number
  from: Pattern
  /** The parameters that the request must have, each with its value or a :placeholder. */
  query: [name: string, value: string][]
  to: string
  status: number
  /** It applies even where there is a file. */
  isForced: boolean
}

export const isRedirecting = (status: number): boolean => [301, 302, 303, 307, 308].includes(status)

const isUrl = (word: string): boolean => /^[a-z][a-z\d+.-]*:/i.test(word)
const isPlace = (word: string): boolean => word.startsWith('/') || isUrl(word)

function checkTarget({ from, query, to, status }: Redirect): void {
  const isElsewhere = isUrl(to) || /^\/[/\\]/.test(to)
  if (isElsewhere && !isRedirecting(status))
    throw new Problem('proxying to another host is not supported. Redirect with 302, or fetch it in an app')
  if (
    isElsewhere &&
    !URL.canParse(
      to.replace(/:[A-Za-z]\w*/g, (name, at) => (at > to.indexOf(':') ? 'x' : name)),
      'http://x',
    )
  )
    throw new Problem('its target is not a valid URL')
  const known = [...from.names.map((name) => `:${name}`), ...query.map(([, value]) => value)]
  const unknown = to.match(/(?<=[/=]):[A-Za-z]\w*/g)?.find((name) => !known.includes(name))
  if (unknown) throw new Problem(`nothing on the left gives ${unknown} a value`)
  if (to.endsWith('*') && from.names.includes('splat')) throw new Problem('in a target, write :splat for *')
}

/** Throws a Problem that says what is wrong with the line. */
export function parseRedirect(text: string, line: number): Redirect {
  const [source = '', ...words] = text.replace(/\s#.*/s, '').trim().split(/\s+/)
  const from = new Pattern(source)
  const at = words.findIndex(isPlace)
  if (at < 0) throw new Problem('it needs a target that starts with /, http:// or https://')
  const query = words.slice(0, at).map((word): [string, string] => {
    const [pair] = /^[^=&]+=[^&]*$/.test(word) ? new URLSearchParams(word) : []
    if (!pair) throw new Problem(`expected a target or name=value, but got ${word}`)
    return pair
  })
  const [to = '', ...rest] = words.slice(at)
  const condition = rest.find((word) => word.includes('='))
  if (condition) throw new Problem(`conditions such as ${condition.split('=')[0]}= are not supported`)
  const [code = '301', extra] = rest
  if (extra) throw new Problem(`${extra} follows the status. Write a space in a path as %20`)
  const status = /^\d{3}!?$/.test(code) ? Number.parseInt(code, 10) : 0
  if (status !== 200 && !isRedirecting(status) && !(status >= 400 && status < 600))
    throw new Problem(`the status must be 200, 301, 302, 303, 307, 308 or from 400 to 599, but it is ${code}`)
  const rule = {
    line,
    from,
    query,
    to: to.toWellFormed().replace(/[^!-~]+/g, encodeURI),
    status,
    isForced: code.endsWith('!'),
  }
  checkTarget(rule)
  return rule
}

/** As on Netlify, the request must have these parameters and no others. */
function matchQuery({ query }: Redirect, given: URLSearchParams, captures: Captures): boolean {
  if (query.length > 0 && given.size !== query.length) return false
  return query.every(([name, wanted]) => {
    const value = given.get(name)
    if (value === null || !wanted.startsWith(':')) return value === wanted
    captures.set(wanted.slice(1), value)
    return true
  })
}

/** Where the rule leads this request, if it matches. */
export function follow(rule: Redirect, address: Address, url: URL): string | undefined {
  const captures = rule.from.match(address)
  if (!captures || !matchQuery(rule, url.searchParams, captures)) return undefined
  const filled = fill(rule.to, captures)
  // An empty splat must not turn a path into //another.host.
  const target = /^\/(?!\/)/.test(rule.to) ? filled.replace(/^\/+/, '/') : filled
  const keepsQuery = rule.query.length === 0 && !/^[^#]*\?/.test(target)
  const whole = keepsQuery ? target.replace(/(?=#)|$/, () => url.search) : target
  // `/docs /docs/` matches its own target, and would send a browser round in circles.
  const isCircle = isRedirecting(rule.status) && whole.replace(/#.*/, '') === url.pathname + url.search
  return isCircle ? undefined : whole
}
