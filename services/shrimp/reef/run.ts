// Runs a fiber to its result. It stays synchronous until an instruction returns a promise.

import { messageOf, Problem, Stop } from '../../../shared/base/problem'
import { pauseIfDue } from '../../../shared/values/pace'
import type { Eventually, Value } from '../../../shared/values/value'
import { runFast } from './fast-loop'
import { Fiber, FUEL, tooDeep } from './fiber'
import type { Cell } from './globals'
import { type Closure, type Routine, WIDTH } from './load'
import { step, Thrown, type Wait } from './step'

/** Limits recursion through commands such as `map`, where each level waits in a fiber of its own. */
const MAX_FIBERS = 10_000

let waitingFibers = 0
let spare: Fiber | undefined

function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error
  if (!(error instanceof RangeError)) return Object.assign(new Problem(messageOf(error)), { cause: error })
  return /call stack/i.test(error.message) ? tooDeep() : new Problem(`Out of memory: ${error.message}`)
}

/**
 * Jumps to the nearest `try` handler, or rethrows with the source position of the instruction that failed.
 */
function recover(fiber: Fiber, error: unknown): void {
  const { instructions, program } = fiber.closure.routine
  const { source, file } = program.bytecode
  const problem = asProblem(error)
  const span = problem.span ?? instructions[fiber.pc / WIDTH - 1]?.span
  problem.at(span && source !== undefined ? { source, file, from: span[0], to: span[1] } : undefined)
  const handler = problem instanceof Stop ? undefined : fiber.handlers.pop()
  if (!handler) throw problem
  Object.assign(fiber, handler)
  fiber.push(problem instanceof Thrown ? problem.value : { message: problem.message })
}

function advance(fiber: Fiber): Wait {
  while (fiber.result === undefined) {
    try {
      runFast(fiber)
      fiber.fuel -= 10
      if (fiber.fuel < 0) {
        fiber.fuel = FUEL
        const pause = pauseIfDue()
        if (pause) return pause
      }
      const wait = step(fiber, makeClosure)
      if (wait) return wait
    } catch (error) {
      recover(fiber, error)
    }
  }
  return undefined
}

async function finish(fiber: Fiber, first: Promise<void>): Promise<Value> {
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

function invoke(closure: Closure, args: Value[]): Eventually<Value> {
  if (waitingFibers >= MAX_FIBERS) throw tooDeep()
  const fiber = spare ?? new Fiber()
  spare = undefined
  fiber.enter(closure, args)
  const wait = advance(fiber)
  if (wait) return finish(fiber, wait)

  const result = fiber.result!
  // `map` calls a million times, so a fiber that ended cleanly and stayed small is used again.
  if (fiber.sp === 0 && fiber.stack.length < 1000) {
    fiber.result = undefined
    spare = fiber
  }
  return result
}

export function makeClosure(routine: Routine, cells: Cell[]): Closure {
  const closure = ((...args: Value[]) => invoke(closure, args)) as Closure
  closure.routine = routine
  closure.cells = cells
  return closure
}
