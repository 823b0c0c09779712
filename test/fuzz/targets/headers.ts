// Each line is followed or reported, and what it gives is a header that can be sent.

import { equal, ok } from 'node:assert/strict'
import { applyHeaders } from '../../../services/webapps/static/headers'
import { parseRules, RULE_LIMITS } from '../../../services/webapps/static/rules'
import { checkMessage } from '../clear'
import { mutateText, pick } from '../mutate'
import { linesIn, visitsFor } from '../visits'

const samples = [
  '# all\n/*\n  X-Frame-Options: DENY\n  Link: </a.css>; rel=preload\n/embed/* # open\n  ! X-Frame-Options\n',
  'https://:sub.site.test/films/:title\r\n\tX-Title: :title of :sub\r\n\tCache-Control: max-age=60\r\n',
  '/*.js\n  X-Name: :splat\n  X-Name: again\n/private/*\n  Basic-Auth: ada:secret\n',
]
const words = [...'/*:?#!%.,( \n', '/:a', ':splat', '%2F', 'http://', '\n  A: b', '\n/*\n', 'Content-Length']

export const make = (random) => mutateText(random, { samples, words, longest: pick(random, [7800, 200_000]) })

export function check(text) {
  const { headers: rules, faults, closed } = parseRules('', text)
  for (const fault of faults) checkMessage(fault.text)
  const followed = rules.reduce((sum, { changes }) => sum + 1 + changes.length, 0)
  if (followed < RULE_LIMITS.rules) equal(followed + faults.length, linesIn(text).length)
  for (const { address } of visitsFor(text)) {
    closed.some((path) => path.match(address))
    const headers = new Headers()
    applyHeaders(rules, address, headers)
    ok(!headers.has('content-length'))
  }
  return faults.length === 0
}
