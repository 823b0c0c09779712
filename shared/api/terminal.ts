import { currentTask } from '../shell/task'
import { fromJs } from '../values/convert'
import { isUnusedResult } from '../values/marks'
import type { Value } from '../values/value'

export { notice, progress } from '../shell/task'

/** Shows a value now, before the command ends. */
export const print = async (value: unknown): Promise<void> => currentTask().show(fromJs(value))

/** Shows a value in place of all that this line has shown so far, as a clock or a dashboard would. */
export const redraw = async (value: unknown): Promise<void> => currentTask().show(fromJs(value), true)

/** Shows what a Shrimp function just gave, if that is a command's result. A loop's body does the same. */
export const printResult = (result: Value): void | Promise<void> =>
  isUnusedResult(result) ? currentTask().show(result) : undefined

/** Asks the person at the terminal. A hidden answer is not shown, logged or kept in the history. */
export const ask = (question: string, { hidden = false } = {}): Promise<string> =>
  currentTask().ask(question, hidden)

/** Aborts when the line is cancelled with Ctrl-C. */
export const cancelSignal = (): AbortSignal => currentTask().signal
