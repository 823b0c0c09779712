// Each line is followed or reported, and a visitor cannot steer a local target to another host.

import { deepEqual, equal } from 'node:assert/strict'
import { follow } from '../../../services/webapps/static/redirects'
import { parseRules, RULE_LIMITS } from '../../../services/webapps/static/rules'
import { checkMessage } from '../clear'
import { mutateText, pick } from '../mutate'
import { linesIn, visitsFor } from '../visits'

const samples = [
  '# moved\n/old /new\n/blog/:year/:slug /posts/:year-:slug#top 302\n/docs/* /:splat 301!\n',
  '/shop id=:id /items/:id?from=:id 307\n/* /index.html 200\n/admin/* /login 401 Role=admin\n',
  'https://:sub.site.test/* https://other.test/:sub/:splat 308\r\n/caf%C3%A9/*.html /é/:splat 404 # gone\r\n',
]
const words = [
  ...'/*:?#=&!%.@[(+ \n',
  '//',
  '/:a',
  ':splat',
  '%2F',
  '%ff',
  'http://',
  ' 200',
  ' a=:b ',
  '/../',
]

export const make = (random) => mutateText(random, { samples, words, longest: pick(random, [7800, 200_000]) })

export function check(text) {
  const { redirects, faults, closed } = parseRules(text, '')
  for (const fault of faults) checkMessage(fault.text)
  const seen = [...redirects, ...faults].map(({ line }) => line).sort((a, b) => a - b)
  if (redirects.length < RULE_LIMITS.rules) deepEqual(seen, linesIn(text))
  for (const { url, address } of visitsFor(text)) {
    closed.some((path) => path.match(address))
    for (const rule of redirects.slice(0, 20)) {
      const location = follow(rule, address, url)
      if (location === undefined) continue
      equal(new Headers({ location }).get('location'), location)
      if (/^\/(?![/\\])/.test(rule.to)) equal(new URL(location, url).host, url.host)
    }
  }
  return faults.length === 0
}
