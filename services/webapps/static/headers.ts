// _headers, as Netlify and Cloudflare Pages read it: a path, and under it `Name: value` or `! Name`.

import { Problem } from '../../../shared/base/problem'
import { type Address, fill, type Pattern } from './patterns'

/** With no value, the header is taken away. */
export type HeaderChange = { name: string; value?: string }
export type HeaderRule = { path: Pattern; changes: HeaderChange[] }

/** These describe the bytes that are sent, so only the server can know them. */
const RESERVED = /^(?:connection|content-length|content-range|keep-alive|trailer|transfer-encoding|upgrade)$/

/** Throws a Problem that says what is wrong with the line. It never quotes a value, which may be a password. */
export function parseHeader(text: string): HeaderChange {
  const [, removed, added, value] = /^(?:!\s*([\w.-]+)|([\w.-]+)\s*:\s*(.*))$/s.exec(text) ?? []
  const name = (removed ?? added)?.toLowerCase()
  if (!name) throw new Problem('expected a path that starts with /, or Name: value, or ! Name')
  if (RESERVED.test(name)) throw new Problem(`${removed ?? added} is set by the server`)
  if (/[^\t -~]/.test(value ?? '')) throw new Problem("a header's value must be plain ASCII")
  return { name, value }
}

/** Every rule that matches counts. The first value takes the place of ours, and later ones join it. */
export function applyHeaders(rules: HeaderRule[], address: Address, headers: Headers): void {
  const given = new Set<string>()
  for (const { path, changes } of rules) {
    const captures = path.match(address, { anyScheme: true })
    if (!captures) continue
    for (const { name, value } of changes) {
      if (value === undefined || !given.has(name)) headers.delete(name)
      given.add(name)
      if (value === undefined) continue
      const filled = fill(value, captures)
      // Browsers ignore `DENY, DENY`.
      if (headers.get(name) !== filled) headers.append(name, filled)
    }
  }
}
