// The command line that is running now, as commands see it.

import { AsyncLocalStorage } from 'node:async_hooks'
import { Problem } from '../base/problem'
import type { Value } from '../values/value'

/** What lasts from one line to the next. */
export type Session = {
  id: string
  project: string
  /** The address by which the terminal was reached. */
  origin: string
  /** Whatever else commands have set. */
  values: Map<string, unknown>
  changed(): void
  variables: { entries(): [string, Value][]; unset(name: string): boolean }
}

export type Progress = { label: string; done: number; total?: number }

export type Task = {
  id: string
  session: Session
  signal: AbortSignal
  /** Shows a value at once. The promise, if any, holds back a command that prints faster than is read. */
  show(value: Value, replaces?: boolean): void | Promise<void>
  progress(progress: Progress): void
  /** Asks the person a question, and gives what they type. */
  ask(question: string, hidden: boolean): Promise<string>
  /** Sends any message to the tab. */
  send(message: unknown): void
}

export const tasks = new AsyncLocalStorage<Task>()

export function currentTask(): Task {
  const task = tasks.getStore()
  if (!task) throw new Problem('There is no terminal session here: this works only inside a command')
  return task
}

/** Shows how far long work has come, in bytes. Call it as often as you like. */
export const progress = (label: string, done: number, total?: number): void =>
  currentTask().progress({ label, done, total })
