// A site's two rule files, read again when either changes. Each line that cannot be followed is reported.

import { readFileSync } from 'node:fs'
import { relative } from 'node:path'
import { decodeText } from '../../../shared/base/decode'
import { stampOf } from '../../../shared/base/files'
import { messageOf, Problem } from '../../../shared/base/problem'
import { projectDir } from '../../../shared/config/paths'
import type { Site } from '../../../shared/projects/sites'
import { formatSize, plural } from '../../../shared/values/print'
import { fileIn } from './files'
import { type HeaderRule, parseHeader } from './headers'
import { Pattern } from './patterns'
import { pathToRead } from './pinned'
import { parseRedirect, type Redirect } from './redirects'

/** Rules are tried at every request. Cloudflare Pages allows 2,100 redirects and 100 header rules. */
export const RULE_LIMITS = { bytes: 2_000_000, rules: 10_000, headers: 100, lineLength: 8000, reports: 20 }

export type Rules = {
  redirects: Redirect[]
  headers: HeaderRule[]
  /** Paths that the owner has put behind a login of Netlify's. Ignoring that would open them to everyone. */
  closed: Pattern[]
  faults: { file: '_redirects' | '_headers'; line: number; text: string }[]
}

const IS_CLOSED = 'is not supported, so these paths answer 403. Put the files behind an app that checks'

export function parseRules(redirectsText: string, headersText: string): Rules {
  const rules: Rules = { redirects: [], headers: [], closed: [], faults: [] }

  function eachLine(
    file: '_redirects' | '_headers',
    text: string,
    read: (line: string, number: number) => void,
  ): void {
    const list = file === '_headers' ? rules.headers : rules.redirects
    for (const [i, whole] of text.split(/\r\n?|\n/).entries()) {
      const line = whole.trim()
      if (!line || line.startsWith('#')) continue
      try {
        read(line, i + 1)
      } catch (error) {
        rules.faults.push({ file, line: i + 1, text: messageOf(error) })
      }
      if (list.length <= RULE_LIMITS.rules) continue
      list.pop()
      const text = `the limit is ${plural(RULE_LIMITS.rules, 'rule')}, so the rest of the file is ignored too`
      return void rules.faults.unshift({ file, line: i + 1, text })
    }
  }

  function checked(line: string): string {
    if (line.length <= RULE_LIMITS.lineLength) return line
    throw new Problem(`a line can have ${plural(RULE_LIMITS.lineLength, 'character')} at most`)
  }

  eachLine('_redirects', redirectsText, (line, number) => {
    if (!/^[^#]*\sRole=/i.test(line)) return void rules.redirects.push(parseRedirect(checked(line), number))
    rules.closed.push(new Pattern(line.split(/\s/)[0]!))
    throw new Problem(`Role= ${IS_CLOSED}`)
  })

  let open: HeaderRule | undefined
  eachLine('_headers', headersText, (line) => {
    // What is taken for a path ends the block above it even if it is wrong, or its headers would go there.
    if (/^(?:\/|https?:\/\/)/i.test(line) || !/^!|^[^/*]*:/.test(line)) {
      open = undefined
      const path = checked(line).replace(/\s+#.*/, '')
      if (/\s/.test(path)) throw new Problem('expected a path alone on its line, or Name: value')
      open = { path: new Pattern(path), changes: [] }
      return void rules.headers.push(open)
    }
    if (!open) throw new Problem('there is no valid path above this header')
    if (/^basic-auth\s*:/i.test(line)) {
      rules.closed.push(open.path)
      throw new Problem(`Basic-Auth ${IS_CLOSED}`)
    }
    if (open.changes.length >= RULE_LIMITS.headers)
      throw new Problem(`a path can have ${plural(RULE_LIMITS.headers, 'header')} at most`)
    open.changes.push(parseHeader(checked(line)))
  })
  return rules
}

/** Where a file of the site is, as its owner would say it. */
export const shownPath = (site: Site, name: string): string =>
  relative(projectDir(site.project), `${site.folder}/${name}`)

type Report = (text: string) => void

function readRules(site: Site, report: Report): Rules {
  const [redirects = '', headers = ''] = ['_redirects', '_headers'].map((name) => {
    try {
      const file = fileIn(site, `/${name}`)
      if (file && file.stats.size > RULE_LIMITS.bytes)
        throw new Problem(`it is larger than ${formatSize(RULE_LIMITS.bytes)}`)
      return file && decodeText(readFileSync(pathToRead(site, file)))
    } catch (error) {
      return void report(`${shownPath(site, name)} is ignored: ${messageOf(error)}`)
    }
  })
  if (stampOf(`${projectDir(site.project)}/netlify.toml`))
    report('netlify.toml is not read. Put its redirects in _redirects, and its headers in _headers')
  const rules = parseRules(redirects, headers)
  for (const { file, line, text } of rules.faults.slice(0, RULE_LIMITS.reports))
    report(`${shownPath(site, file)}, line ${line} is not followed: ${text}`)
  const more = rules.faults.length - RULE_LIMITS.reports
  if (more > 0) report(`… and ${plural(more, 'more line')} of the rules`)
  return rules
}

const known = new Map<string, { stamp: string; rules: Rules }>()

export function rulesOf(site: Site, report: Report): Rules {
  const stamp = `${stampOf(`${site.folder}/_redirects`)} ${stampOf(`${site.folder}/_headers`)}`
  if (known.get(site.project)?.stamp !== stamp)
    known.set(site.project, { stamp, rules: readRules(site, report) })
  return known.get(site.project)!.rules
}
