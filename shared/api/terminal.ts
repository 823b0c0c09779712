import { currentTask } from '../shell/task'
import { fromJs } from '../values/convert'

/** Shows a value now, before the command ends. */
export const print = async (value: unknown): Promise<void> => currentTask().show(fromJs(value))

/** Shows a value in place of all that this line has shown so far, as a clock or a dashboard would. */
export const redraw = async (value: unknown): Promise<void> => currentTask().show(fromJs(value), true)

/** Shows how far long work has come, in bytes. Call it as often as you like. */
export const progress = (label: string, done: number, total?: number): void =>
  currentTask().progress({ label, done, total })

/** Asks the person at the terminal. A hidden answer is not shown, logged or kept in the history. */
export const ask = (question: string, { hidden = false } = {}): Promise<string> =>
  currentTask().ask(question, hidden)

/** Aborts when the line is cancelled with Ctrl-C. */
export const cancelSignal = (): AbortSignal => currentTask().signal
