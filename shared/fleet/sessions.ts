// A session in Redis: its state, its variables, and a numbered, capped log of all that it has shown.

import type { Redis } from 'ioredis'
import { config } from '../config/config'
import { DEFAULT_PROJECT } from '../config/names'
import { projectDir } from '../config/paths'
import type { SessionEvent, SessionState } from '../protocol/messages'
import type { Posted } from '../protocol/requests'
import { persistently, runOf } from './redis'

/** What a tab can catch up on: the newest entries, up to this many and this size. */
export const LOG_CAP = { entries: 5000, bytes: 4_000_000 }
/** A session that nothing has touched for this long is forgotten. */
const SESSION_SECONDS = 30 * 86_400

/** Requests that the shrimp service has not finished with, oldest first. */
export const INBOX = 'inbox'
/** The inbox entries that have been started, so that a restart never starts them again. */
export const STARTED = 'started'

export type StoredState = {
  project: string
  cwd: string
  values: Record<string, unknown>
  variables: string[]
}

export const freshState = (): StoredState => ({
  project: DEFAULT_PROJECT,
  cwd: projectDir(DEFAULT_PROJECT),
  values: {},
  variables: [],
})

export function publicState({ project, cwd, values, variables }: StoredState): SessionState {
  return {
    mode: 'cinema',
    ...values,
    NOSE_DIR: config().dir,
    project,
    cwd,
    hostname: config().host,
    variables,
  }
}

/** Changes to a session, which one Lua script applies atomically. */
export type Write = {
  /** A write with the same key as a recent one is skipped. That makes it safe to send again. */
  key?: string
  events?: SessionEvent[]
  post?: Posted
  opens?: string
  closes?: string
  starts?: string
  finishes?: string
  state?: StoredState
  /** Encoded values by name, or null to remove one. */
  variables?: Record<string, string | null>
}

const WRITE = `
local session, log, open, variables, recent = KEYS[1], KEYS[2], KEYS[3], KEYS[4], KEYS[5]
if redis.call('LPOS', recent, ARGV[1]) then return 0 end
redis.call('LPUSH', recent, ARGV[1])
redis.call('LTRIM', recent, 0, 99)
for i = 2, #ARGV, 3 do
  local action, a, b = ARGV[i], ARGV[i + 1], ARGV[i + 2]
  if action == 'event' then
    local seq = redis.call('HINCRBY', session, 'seq', 1)
    if seq == 1 then redis.call('DEL', log) end
    local text = '{"seq":' .. seq .. ',' .. string.sub(a, 2)
    redis.call('XADD', log, '0-' .. seq, 'text', text)
    local bytes = redis.call('HINCRBY', session, 'bytes', #text)
    local entries = redis.call('XLEN', log)
    if entries == 1 then bytes = #text end
    while entries > 1 and (entries > ${LOG_CAP.entries} or bytes > ${LOG_CAP.bytes}) do
      local oldest = redis.call('XRANGE', log, '-', '+', 'COUNT', 1)[1]
      redis.call('XDEL', log, oldest[1])
      bytes, entries = bytes - #oldest[2][2], entries - 1
    end
    redis.call('HSET', session, 'bytes', bytes)
    redis.call('PUBLISH', session, text)
  elseif action == 'post' then redis.call('XADD', KEYS[6], '*', 'text', a)
  elseif action == 'opens' then redis.call('SADD', open, a)
  elseif action == 'closes' then redis.call('SREM', open, a)
  elseif action == 'starts' then redis.call('SADD', KEYS[7], a)
  elseif action == 'finishes' then redis.call('XDEL', KEYS[6], a); redis.call('SREM', KEYS[7], a)
  elseif action == 'state' then redis.call('HSET', session, 'state', a)
  elseif action == 'set' then redis.call('HSET', variables, a, b)
  elseif action == 'unset' then redis.call('HDEL', variables, a)
  end
end
if redis.call('TTL', session) < ${SESSION_SECONDS - 3600} or redis.call('TTL', variables) == -1 or redis.call('TTL', log) == -1 then
  for i = 1, 5 do redis.call('EXPIRE', KEYS[i], ${SESSION_SECONDS}) end
end
return 1`

/** A stream's entry cannot be changed, so the log is written anew. */
const REPLACE = `
local session, log, texts, bytes = KEYS[1], KEYS[2], cjson.decode(ARGV[1]), 0
local entries, seconds = redis.call('XRANGE', log, '-', '+'), redis.call('TTL', log)
if #entries == 0 then return end
redis.call('DEL', log)
for _, entry in ipairs(entries) do
  local text = texts[entry[1]] or entry[2][2]
  redis.call('XADD', log, entry[1], 'text', text)
  bytes = bytes + #text
end
redis.call('HSET', session, 'bytes', bytes)
if seconds > 0 then redis.call('EXPIRE', log, seconds) end`

type WithScript = Redis & { writeSession?(...args: string[]): Promise<number> }

export type Snapshot = { state: StoredState; seq: number; delivered: number; cleared: number; open: string[] }

export class SessionStore {
  /** The session's key, and the channel on which its log is published. */
  readonly key: string
  private readonly keys: string[]

  constructor(
    private readonly redis: WithScript,
    id: string,
  ) {
    this.key = `session:${id}`
    this.keys = ['', '/log', '/open', '/variables', '/recent'].map((part) => this.key + part)
    if (!redis.writeSession) redis.defineCommand('writeSession', { lua: WRITE })
  }

  /** Waits up to `ms` for Redis, if it is down. */
  async write(
    { key = crypto.randomUUID(), events = [], post, state, variables = {}, ...marks }: Write,
    ms?: number,
  ): Promise<void> {
    const actions = [
      ...Object.entries(variables).map(([name, text]) =>
        text === null ? ['unset', name] : ['set', name, text],
      ),
      ...(state ? [['state', JSON.stringify(state)]] : []),
      ...events.map((event) => ['event', JSON.stringify(event)]),
      ...Object.entries(marks).filter(([, id]) => id !== undefined),
    ].flatMap(([action, a, b = '']) => [action!, a!, b])
    // Redis checks the user's rights to every key that is named, and only shrimp may touch STARTED.
    const keys = [...this.keys, INBOX, ...(marks.starts || marks.finishes ? [STARTED] : [])]
    await persistently(
      this.redis,
      async () => {
        const posting = post
          ? ['post', JSON.stringify({ ...post, run: post.run ?? (await runOf(this.redis)) }), '']
          : []
        return this.redis.writeSession!(String(keys.length), ...keys, key, ...actions, ...posting)
      },
      ms,
    )
  }

  async snapshot(): Promise<Snapshot> {
    const replies = await this.redis.multi().hgetall(this.key).smembers(`${this.key}/open`).exec()
    const [fields, open] = replies!.map(([, reply]) => reply) as [Record<string, string>, string[]]
    const [seq = 0, delivered = 0, cleared = 0] = [fields.seq, fields.delivered, fields.cleared].map((text) =>
      Number(text ?? 0),
    )
    return { state: fields.state ? JSON.parse(fields.state) : freshState(), seq, delivered, cleared, open }
  }

  variables(): Promise<Record<string, string>> {
    return this.redis.hgetall(`${this.key}/variables`)
  }

  async entriesAfter(seq: number, count: number): Promise<{ seq: number; text: string }[]> {
    const entries = await this.redis.xrange(`${this.key}/log`, `0-${seq + 1}`, '+', 'COUNT', count)
    return entries.map(([id, [, text]]) => ({ seq: Number(id.slice(2)), text: text! }))
  }

  async replaceEntries(entries: { seq: number; text: string }[]): Promise<void> {
    const texts = Object.fromEntries(entries.map(({ seq, text }) => [`0-${seq}`, text]))
    await this.redis.eval(REPLACE, 2, this.key, `${this.key}/log`, JSON.stringify(texts))
  }

  /** Notes how far the log has been `delivered` to a client, or `cleared` from the screen. */
  mark(what: 'delivered' | 'cleared', seq: number): void {
    const script =
      "if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('HSET', KEYS[1], ARGV[1], ARGV[2]) end"
    if (seq > 0) this.redis.eval(script, 1, this.key, what, seq).catch(() => {})
  }

  async forget(): Promise<void> {
    await this.redis.del(...this.keys)
  }
}
