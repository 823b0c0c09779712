// Builds of a site. A visitor gets one whole build, never older than the last that was acknowledged.

import { match, ok } from 'node:assert/strict'
import { once, replyTo } from '../http'
import { DONE } from '../storm'
import { INTERRUPTED, type } from '../typing'

/** It writes the page in two halves, so that half a build, or a mix of two, shows. */
const BUILD = `read n < version.txt; rm -rf dist; mkdir dist
echo $n > dist/index.html; sleep 0.5; echo $n >> dist/index.html`

export async function builds(fleet) {
  fleet.write({
    'site/package.json': JSON.stringify({ scripts: { build: 'sh build.sh' } }),
    'site/build.sh': BUILD,
    'site/version.txt': '0\n',
  })
  const tab = await fleet.client()
  await tab.text('build site')
  let acknowledged = 0

  async function step(n) {
    fleet.write({ 'site/version.txt': `${n}\n` })
    const { status, output } = await type(tab, 'build site')
    if (status === 'ok') acknowledged = n
    else match(output, INTERRUPTED)
    const page = await replyTo(fleet.app('site', '/', once()))
    if (page.status !== 0 && page.status !== 503) {
      match(page.text, /^(\d+)\n\1\n$/)
      ok(
        Number.parseInt(page.text, 10) >= acknowledged,
        `Build ${acknowledged} was acknowledged, but is lost`,
      )
    }
    return status === 'ok' ? DONE : output
  }
  return { name: 'builds', pauseMs: 1000, step }
}
