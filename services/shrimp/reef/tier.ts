// Decides when code is hot, and has it compiled then.

import { handOverCall, tuning } from './handover'
import type { Routine, Run, RunLoop } from './routine'

/** Loaded on first use, since most lines never get hot. */
const compiler = (): typeof import('./compiler/unit') => require('./compiler/unit')

const interpret: Run = (closure, _room, ...args) => handOverCall(closure, args)

/** A routine's first `run`, which replaces itself once it has been called often. */
export function warmingUp(): Run {
  let calls = 0
  return (closure, room, ...args) => {
    const { routine } = closure
    // The main program runs once, so only its loops are worth compiling.
    if (calls++ < tuning.hotAfter || routine.index === 0) return handOverCall(closure, args)
    routine.run = compiler().compileFunction(routine) ?? interpret
    return routine.run(closure, room, ...args)
  }
}

export function countingLoops(): Routine['loopAt'] {
  let loops: Map<number, { turns: number; run?: RunLoop }> | undefined
  return function (this: Routine, head) {
    loops ??= new Map()
    if (!loops.has(head)) loops.set(head, { turns: 0 })
    const loop = loops.get(head)!
    if (loop.turns++ === tuning.hotAfter) loop.run = compiler().compileLoop(this, head)
    return loop.run
  }
}
