// Runs a fiber to its result. It stays synchronous until an instruction returns a promise.

import { messageOf, Problem, Stop } from '../../../shared/base/problem'
import { pauseIfDue } from '../../../shared/values/pace'
import type { Eventually, Value } from '../../../shared/values/value'
import { Fiber, tooDeep, type Wait } from './fiber'
import { COST, meter, mustPause } from './fuel'
import type { Cell } from './globals'
import { type Held, settled } from './growing'
import { handed, nesting, roomAt, takeOver } from './handover'
import { Thrown } from './operations'
import type { Closure, Routine } from './routine'
import { step } from './step'

/** Limits recursion through commands such as `map`, where each level waits in a fiber of its own. */
const MAX_FIBERS = 10_000

let waitingFibers = 0

function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error
  if (!(error instanceof RangeError)) return Object.assign(new Problem(messageOf(error)), { cause: error })
  return /call stack/i.test(error.message) ? tooDeep() : new Problem(`Out of memory: ${error.message}`)
}

/**
 * Jumps to the nearest `try` handler, or rethrows with the source position of the instruction that failed.
 */
function recover(fiber: Fiber, error: unknown): void {
  const problem = asProblem(error)
  // JavaScript's stack may overflow before the fiber has a frame.
  if (fiber.base === 0) throw problem
  const { operations, program } = fiber.closure.routine
  const { source, file } = program.bytecode
  const span = problem.span ?? operations[fiber.pc - 1]?.span
  problem.at(span && source !== undefined ? { source, file, from: span[0], to: span[1] } : undefined)
  const handler = problem instanceof Stop ? undefined : fiber.handlers.pop()
  if (!handler) throw problem
  fiber.unwindTo(handler)
  fiber.push(problem instanceof Thrown ? problem.value : { message: problem.message })
}

function advance(fiber: Fiber): Wait {
  while (fiber.result === undefined) {
    try {
      meter.fuel -= COST.step
      const wait =
        fiber.base === 0
          ? takeOver(fiber, 'first')
          : ((meter.fuel < 0 && mustPause() ? pauseIfDue() : undefined) ?? step(fiber, makeClosure))
      if (wait) return wait
    } catch (error) {
      recover(fiber, error)
    }
  }
  return undefined
}

async function finish(fiber: Fiber, first: Promise<void>): Promise<Held> {
  waitingFibers++
  try {
    for (let wait: Wait = first; wait; wait = advance(fiber)) {
      try {
        await wait
      } catch (error) {
        recover(fiber, error)
      }
    }
    return fiber.result!
  } finally {
    waitingFibers--
  }
}

/** Interprets what was handed over, on a new fiber. */
function interpret(): Eventually<Held> {
  const fiber = new Fiber()
  const wait = advance(fiber)
  return wait ? finish(fiber, wait) : fiber.result!
}

/** Calls a Reef function from JavaScript. */
export function callClosure(closure: Closure, args: Value[]): Eventually<Held> {
  if (waitingFibers >= MAX_FIBERS) throw tooDeep()
  nesting.depth++
  try {
    const { run } = closure.routine
    // Spreading is slow, and nearly every such call has one argument.
    const result = args.length === 1 ? run(closure, roomAt(0), args[0]) : run(closure, roomAt(0), ...args)
    return result !== undefined ? result : interpret()
  } catch (error) {
    // If JavaScript's stack overflowed during a handover, there may be no room even to call a function.
    handed.frames.length = 0
    handed.resume = undefined
    throw error
  } finally {
    nesting.depth--
  }
}

export function makeClosure(routine: Routine, cells: Cell[]): Closure {
  const closure = ((...args: Value[]): Eventually<Value> => {
    const result = callClosure(closure, args)
    return result instanceof Promise ? result.then(settled<Value>) : settled(result)
  }) as Closure
  closure.routine = routine
  closure.cells = cells
  return closure
}
