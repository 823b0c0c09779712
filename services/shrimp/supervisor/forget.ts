// A value may be typed or shown before it becomes a secret, as in `key = hunter2`. This removes those copies.

import type { Redis } from 'ioredis'
import { messageOf } from '../../../shared/base/problem'
import { persistently } from '../../../shared/fleet/redis'
import { LOG_CAP, type SessionStore } from '../../../shared/fleet/sessions'
import type { SecretValues } from '../../../shared/protocol/secret-values'
import { hideInHistory } from '../../../shared/shell/history'

const REWRITE = { tries: 100, everyMs: 100 }
const SHOWN = /^\{"seq":\d+,"type":"(?:input|output|notice|stream:\w+)"/

async function hideInLog(store: SessionStore, secrets: SecretValues): Promise<void> {
  const changes = (await store.entriesAfter(0, LOG_CAP.entries))
    .filter(({ text }) => SHOWN.test(text) && secrets.isIn(text))
    .map(({ seq, text }) => {
      // A command's own message may have any fields.
      const { type, id, session } = JSON.parse(text)
      return { seq, text: JSON.stringify({ ...JSON.parse(secrets.hideInJson(text)), type, id, session }) }
    })
  if (changes.length > 0) await store.replaceEntries(changes)
}

/** Redis's file is a journal, which keeps what was deleted until it is written anew. */
async function rewriteJournal(redis: Redis): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return void (await redis.bgrewriteaof())
    } catch (error) {
      // One that is under way began with the secret still there.
      if (!messageOf(error).includes('in progress') || tries === REWRITE.tries) throw error
      await Bun.sleep(REWRITE.everyMs)
    }
  }
}

export async function forgetCopies(secrets: SecretValues, store: SessionStore, redis: Redis): Promise<void> {
  await hideInHistory(secrets)
  await persistently(redis, () => hideInLog(store, secrets).then(() => rewriteJournal(redis)))
}
