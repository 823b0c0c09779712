// What an app's process says to the service.

import * as v from 'valibot'

const Text = v.pipe(
  v.string(),
  v.transform((text) => text.slice(0, 4000)),
)

// The app's own code can send these too, so nothing in them is trusted.
export const FromHost = v.variant('type', [
  v.object({
    type: v.literal('ready'),
    /** A name in the app's socket folder. With none, it listens on PORT at `hostname`. */
    socket: v.optional(v.pipe(v.string(), v.regex(/^\w+$/))),
    hostname: v.optional(v.picklist(['127.0.0.1', '::1'])),
    awake: v.union([v.boolean(), v.number()]),
  }),
  v.object({ type: v.literal('pong'), work: v.picklist(['promised', 'noticed', 'none']) }),
  v.object({ type: v.literal('wrote'), path: Text, isOpen: v.boolean() }),
  v.object({ type: v.picklist(['error', 'fatal']), text: Text }),
  v.object({ type: v.literal('job'), name: v.string(), error: v.optional(Text) }),
])
export type FromHost = v.InferInput<typeof FromHost>
export type Ready = FromHost & { type: 'ready' }
