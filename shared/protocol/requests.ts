// The browser's WebSocket messages, and what the gateway passes on to the shrimp service.

import * as v from 'valibot'
import { Problem } from '../base/problem'
import { DEVICES } from '../config/names'

const Id = v.pipe(
  v.union([v.string(), v.pipe(v.number(), v.transform(String))]),
  v.minLength(1),
  v.maxLength(4096),
)
const Short = v.pipe(v.string(), v.maxLength(200))

export const Request = v.variant('type', [
  v.object({
    type: v.literal('input'),
    id: Id,
    data: v.string(),
    /** An idempotency key: a line that is sent again with the same key runs only once. */
    key: v.optional(Short),
    /** On a line that is sent again: the `run` of `session:start` when it was first sent. */
    run: v.optional(Short),
    /** Asks for the whole value as JSON. */
    json: v.optional(v.boolean()),
    /** Adds the line to the history. */
    remember: v.optional(v.boolean()),
  }),
  v.object({ type: v.literal('cancel'), id: v.optional(Id) }),
  v.object({ type: v.literal('answer'), id: Id, data: v.string() }),
  v.object({ type: v.literal('save-file'), id: Id, data: v.string() }),
  v.object({
    type: v.literal('session:update'),
    data: v.object({
      project: v.optional(Short),
      /** Like `project`, but no error if there is no such project any more. */
      lastProject: v.optional(Short),
      mode: v.optional(Short),
      timeZone: v.optional(Short),
    }),
  }),
  v.object({ type: v.literal('session:end') }),
  v.object({ type: v.literal('clear') }),
  v.object({ type: v.literal('ping') }),
])
export type Request = v.InferOutput<typeof Request>

/** An entry in the inbox. */
export const Posted = v.object({
  session: v.string(),
  /** The address by which the terminal was reached. */
  origin: v.string(),
  device: v.optional(v.picklist(DEVICES)),
  request: Request,
  /** The run of Redis in which it was first posted. */
  run: v.optional(v.string()),
  /** Set if the request's data is a stand-in. The real data was sent to shrimp under this ticket. */
  ticket: v.optional(v.string()),
})
export type Posted = v.InferOutput<typeof Posted>

export const isSessionId = (id: string): boolean => /^[\w.:-]{1,128}$/.test(id)

export function check<T>(schema: v.GenericSchema<unknown, T>, input: unknown, what: string): T {
  const result = v.safeParse(schema, input)
  if (result.success) return result.output
  const [issue] = result.issues
  const where = v.getDotPath(issue)
  const cause = issue.received === 'undefined' ? 'is missing' : `is wrong: ${issue.message.slice(0, 200)}`
  throw new Problem(`Malformed ${what}: ${where ? `"${where}"` : 'it'} ${cause}`)
}

export function readRequest(text: string): Request {
  let input: unknown
  try {
    input = JSON.parse(text)
  } catch {
    throw new Problem('Malformed message: it is not JSON')
  }
  return check(Request, input, 'message')
}
