// The command line that is running now, as commands see it.

import type { AsyncLocalStorage } from 'node:async_hooks'
import { Problem } from '../base/problem'
import type { Device } from '../config/names'
import type { Progress } from '../protocol/messages'
import { cancellable } from '../values/pace'
import type { Value } from '../values/value'

/** A terminal session's state, which lasts from one command line to the next. */
export type Session = {
  id: string
  project: string
  /** The address by which the terminal was reached. */
  origin: string
  device?: Device
  /** Other keys that commands have set with `sessionSet`. */
  values: Map<string, unknown>
  changed(): void
  variables: { entries(): [string, Value][]; unset(name: string): boolean }
}

export type Task = {
  id: string
  session: Session
  signal: AbortSignal
  /** Shows a value at once. Await the promise, if any, for backpressure. */
  show(value: Value, replaces?: boolean): void | Promise<void>
  /** Remarks on the work, apart from its result. */
  notice(text: string): void
  progress(progress: Progress): void
  /** Asks the person a question, and gives what they type. */
  ask(question: string, hidden: boolean): Promise<string>
  /** Says that a value has become a secret, so that the session keeps no copy of it on disk. */
  forget?(value: string): void
  /** Sends any message to the tab. */
  send(message: unknown): void
}

/** Whatever runs under a task can also be cancelled by its signal. */
export const tasks = cancellable as AsyncLocalStorage<Task>

export function currentTask(): Task {
  const task = tasks.getStore()
  if (!task) throw new Problem('There is no terminal session here: this works only inside a command')
  return task
}

/** Shows how far long work has come, in bytes. Call it as often as you like. */
export const progress = (label: string, done: number, total?: number): void =>
  tasks.getStore()?.progress({ label, done, total })

/** Tells the person something that is no part of the result, such as a row that was left out. */
export const notice = (text: string): void => (tasks.getStore()?.notice ?? console.error)(text)
