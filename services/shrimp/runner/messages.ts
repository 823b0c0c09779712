// The IPC messages between the supervisor and a runner.

import * as v from 'valibot'
import type { Device } from '../../../shared/config/names'
import type { StoredState } from '../../../shared/fleet/sessions'
import type { Output, Result } from '../../../shared/protocol/messages'

export type ToRunner =
  | { type: 'open'; session: string; variables: Record<string, string> }
  | {
      type: 'run'
      id: string
      source: string
      json: boolean
      state: StoredState
      origin: string
      device?: Device
    }
  | { type: 'cancel' }
  | { type: 'answer'; text: string }
  /** This many characters of output have been stored, so there is room for more. */
  | { type: 'stored'; size: number }

const trusted = <T>(): v.GenericSchema<T> => v.custom<T>(() => true)

// Validated, because users' code shares the runner's process and can call `process.send` too.
export const FromRunner = v.variant('type', [
  v.object({
    type: v.literal('show'),
    output: trusted<Output>(),
    size: v.number(),
    how: v.picklist(['line', 'partial', 'replace']),
  }),
  v.object({
    type: v.literal('progress'),
    label: v.string(),
    done: v.number(),
    total: v.optional(v.number()),
  }),
  v.object({ type: v.literal('question'), question: v.string(), hidden: v.boolean() }),
  v.object({ type: v.literal('send'), message: v.looseObject({ type: v.string() }), size: v.number() }),
  v.object({
    type: v.literal('state'),
    project: v.string(),
    cwd: v.string(),
    values: v.record(v.string(), v.unknown()),
  }),
  v.object({ type: v.literal('secret'), value: v.string() }),
  v.object({ type: v.literal('cancelling') }),
  v.object({
    type: v.literal('done'),
    result: trusted<Result>(),
    names: v.array(v.string()),
    changes: v.array(v.tuple([v.string(), v.nullable(v.string())])),
    /** The line's code may still be running, so the runner must be replaced. */
    retire: v.boolean(),
  }),
])
export type FromRunner = v.InferOutput<typeof FromRunner>
