// What counts as an error that was written for people.

import { Problem } from '../../shared/base/problem'

/** Parsers pass JavaScript's own errors on as Problems, or as lines of a report, so the words are checked too. */
const INTERNAL =
  /is not an object|\(evaluating '|\(In '|Cannot destructure|call stack size|argument (?:'\w+' )?must be|string or TypedArray|URI error|illegal UTF-16|Invalid array length/

export function checkMessage(message) {
  if (INTERNAL.test(message)) throw new Error(`An internal error is shown: ${message}`)
}

/** Gives the result, or the clear Problem. Any other error is a fault, and is thrown. */
export async function attempt(work) {
  try {
    return { result: await work() }
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem
    if (problem.cause instanceof TypeError || problem.cause instanceof ReferenceError) throw problem.cause
    checkMessage(problem.message)
    return { problem }
  }
}
