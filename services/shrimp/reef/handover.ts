// Compiled code runs on JavaScript's stack, where it cannot wait or recurse far. So at a promise, a pause, an
// error, or anything rare, it hands its calls over to the interpreter. Each compiled call, innermost first,
// leaves its variables here and returns undefined. `takeOver` then makes them ordinary frames of a fiber.

import type { Value } from '../../../shared/values/value'
import { type Fiber, MAX_CALL_DEPTH, type Wait } from './fiber'
import type { Closure } from './routine'

/** The least that a compiled call takes of JavaScript's stack, in words. Each variable adds one. */
export const FRAME_WORDS = 30

/** Changed only by tests, to run a program in one tier or to make handovers common. */
export const tuning = {
  /** The calls or loop turns that make code hot. Compiling costs about as much as interpreting these. */
  hotAfter: 200,
  /** About a fifth of JavaScript's stack. */
  stackWords: 1 << 17,
}

/** How many calls from JavaScript into Reef, as by `map`, are on JavaScript's stack. */
export const nesting = { depth: 0 }

/** The stack that compiled calls may use. Each nested call from JavaScript gets half, so the sum is bounded. */
export const roomAt = (depth: number): number =>
  Math.min(tuning.stackWords >> Math.min(nesting.depth, 31), (MAX_CALL_DEPTH - depth) * FRAME_WORDS)

/** The handover in progress: how to make each frame, and then how to finish the innermost's instruction. */
export const handed = {
  frames: [] as ((fiber: Fiber) => void)[],
  resume: undefined as ((fiber: Fiber) => Wait) | undefined,
}

/** Hands over a call that has not started. */
export function handOverCall(closure: Closure, args: (Value | undefined)[]): undefined {
  handed.frames.push((fiber) => fiber.enter(closure, args))
}

/** Hands over a call that is at the instruction `at`. It goes on from `pc`, which is the next if that has begun. */
export function handOver(
  closure: Closure,
  at: number,
  pc: number,
  locals: unknown[],
  operands: unknown[],
): undefined {
  handed.frames.push((fiber) =>
    fiber.reenter(closure, pc, [...locals, ...operands], closure.routine.flow!.tries[at]),
  )
}

/** Has the interpreter finish the innermost call's instruction, with what the promise gives. */
export function waitForValue(promise: Promise<unknown>): undefined {
  handed.resume = (fiber) => fiber.give(promise)
}

export function waitForItem(promise: Promise<Value | undefined>): undefined {
  handed.resume = (fiber) => fiber.giveItem(promise)
}

/** Has the interpreter throw the error from the innermost call's instruction. */
export function fail(error: unknown): void {
  // A stack overflow may have interrupted another handover.
  handed.frames = []
  handed.resume = () => {
    throw error
  }
}

/** Puts the calls that were handed over on the fiber: in place of its running call, or else above it. */
export function takeOver(fiber: Fiber, place: 'instead' | 'above' | 'first'): Wait {
  const { frames, resume } = handed
  handed.frames = []
  handed.resume = undefined
  if (place === 'instead') fiber.drop()
  else if (place === 'above') fiber.suspend()
  for (let i = frames.length - 1; i >= 0; i--) {
    frames[i]!(fiber)
    if (i > 0) fiber.suspend()
  }
  return resume?.(fiber)
}
