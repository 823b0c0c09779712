// Finds the secrets that a line could carry: in a call of `secret`, as a password, or in an address.

import type { SyntaxNode } from '@lezer/common'
import { children, type Names, parse } from './parse'

const NAMES: Names = { commands: new Set(['secret']), isVariable: () => false, takesCondition: () => false }
const PARAMS = ['action', 'name']

/** What stands before the `@` of an address. A password may have a slash that was not encoded, but a port is none. */
const LOGIN =
  /(?<=:\/\/)(?:[^\s'"/:[]{0,500}:(?!(?:\d+|\$[\w-]+)[/?#])[^\s'"@]{0,500}?)?[^\s'"/]{0,500}(?=@)/g
/** A user's name alone is kept, unless it is long enough to be a token. So is a variable, which holds no value. */
const HARMLESS = /^(?:[^:]{0,19}|[^:]*:|(?:[^:]{0,19}:)?\$(?:[a-z][a-z\d.-]*|\(.*\)))$/

const withoutLogins = (line: string): string =>
  line.replace(LOGIN, (login) => (HARMLESS.test(login) ? login : '…'))

/** A call's action and name, where they are plain words, and whether it has anything else. */
function readCall(call: SyntaxNode, line: string): { action?: string; name?: string; hasMore: boolean } {
  const words = children(call)
    .slice(1)
    .map(({ from, to }) => line.slice(from, to))
    .filter(Boolean)
  const named = new Map<string, string | undefined>()
  const positional: string[] = []
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, param, value] = /^(?:--)?(action|name)=(.*)$/s.exec(word) ?? /^--(action|name)$/.exec(word) ?? []
    if (param && !named.has(param)) named.set(param, value ?? words.shift())
    else positional.push(word)
  }
  const given = PARAMS.map((param) => (named.has(param) ? named.get(param) : positional.shift()))
  const [action, name] = given.map((word) => /^(['"]?)(\w+|--help)\1$/.exec(word ?? '')?.[2])
  const isUnread = [action, name].some((plain, i) => plain === undefined && given[i] !== undefined)
  return { action, name, hasMore: isUnread || positional.length > 0 }
}

/** What may be kept of the line, if this call can take a value from it. */
function keptOf(call: SyntaxNode, line: string): string | undefined {
  const { action, name, hasMore } = readCall(call, line)
  const isPiped = call.parent?.name === 'PipeExpr' && call.prevSibling !== null
  if (['list', 'rm', '--help'].includes(action ?? '')) return undefined
  // With a mistyped or forgotten action, any word may be the value.
  if (action !== 'set' && (isPiped || name || hasMore)) return `${isPiped ? '… | ' : ''}secret …`
  if (!isPiped && !hasMore) return undefined
  return [isPiped && '… |', 'secret set', name, hasMore && '…'].filter(Boolean).join(' ')
}

/** A command line as the scrollback and the history may keep it. */
export function withoutSecrets(source: string): string {
  const line = source.includes('@') ? withoutLogins(source) : source
  // `private` and `share` ask for their password, and refuse one that is typed on the line.
  const typed = /(?<![\w-])(?:private|share)\s[^;|\n]*?password=(?!(?:true|false)\b)(?=\S)/.exec(line)
  if (typed) return `${withoutSecrets(line.slice(0, typed.index))}${typed[0]}…`
  if (!line.includes('secret')) return line
  const kept: string[] = []
  let isBroken = false
  try {
    parse(line, NAMES).iterate({
      enter({ type, node, from, to }) {
        isBroken ||= type.isError
        const isHead =
          line.slice(from, to) === 'secret' &&
          node.parent?.name === 'FunctionCall' &&
          node.parent.from === from
        const text = isHead && type.name !== 'FunctionCall' && keptOf(node.parent!, line)
        if (text) kept.push(text)
      },
    })
  } catch {
    isBroken = true
  }
  if (kept.length > 0) return kept.join('; ')
  // A quote that was left open swallows the call.
  return isBroken && /\bsecret\s/.test(line) && /\bset\b/.test(line) ? '… secret set …' : line
}
