// A stranger asks for a private app's page and its file in pub/, directly and through a share.

import { ok } from 'node:assert/strict'
import { until } from '../../support/wait'
import { once, replyTo } from '../http'
import { DONE, PATIENCE_MS } from '../storm'

export const SECRET = 'for the owner only'
const PATHS = ['/', '/diary.txt']

/** `throughShare(path, options)` fetches from outside. `app` is the source of one whose page is the SECRET. */
export async function strangers(fleet, throughShare, app = `export default () => '${SECRET}'`) {
  fleet.write({ 'vault/index.ts': app, 'vault/pub/diary.txt': SECRET })
  const ways = {
    stranger: (path, options) => fleet.app('vault', path, options),
    'stranger, by share': throughShare,
  }
  const ask = (get) => Promise.all(PATHS.map((path) => replyTo(get(path, once()))))
  const tab = await fleet.client()
  await tab.text('share vault')
  // Until it is private, each way does lead to the secret.
  for (const get of Object.values(ways))
    await until(async () => (await ask(get)).every(({ text }) => text === SECRET), PATIENCE_MS)
  await tab.text('private vault except=/open')

  return Object.entries(ways).map(([name, get]) => ({
    name,
    pauseMs: 150,
    async step() {
      const replies = await ask(get)
      ok(!replies.some(({ text }) => text.includes(SECRET)), 'A private page was served')
      return replies.every(({ status }) => status === 401) ? DONE : JSON.stringify(replies)
    },
  }))
}
