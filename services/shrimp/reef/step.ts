// The interpreter, which defines each instruction. Compiled code must give the same results.

import { Problem } from '../../../shared/base/problem'
import { isTruthy, makeRow, type Value } from '../../../shared/values/value'
import { arrange, type Named } from './arguments'
import { COLLECTION_OPS } from './collections'
import type { Fiber, Wait } from './fiber'
import { Cell } from './globals'
import type { Held } from './growing'
import { roomAt, takeOver } from './handover'
import { OPCODES } from './opcodes'
import { BINARY, callForeign, nativeOf, pairs, streamFrom, Thrown, unassigned } from './operations'
import type { Reference } from './resolve'
import { type Closure, isClosure, type Operation, type Routine } from './routine'

/** What is in a variable's place: its `Cell`, or the value of a local that no function captures. */
function placeOf(fiber: Fiber, to: Reference, global?: Cell): Cell | Held | undefined {
  if (to.kind === 'local') return fiber.stack[fiber.base + to.local.slot] as Cell | Held | undefined
  return to.kind === 'outer' ? fiber.closure.cells[to.index] : global
}

function read(fiber: Fiber, operation: Operation): Held {
  const place = placeOf(fiber, operation.reference!, operation.global)
  const held = place instanceof Cell ? place.held : place
  return held !== undefined ? held : unassigned(fiber.closure.routine, operation)
}

function write(fiber: Fiber, { op, reference, global }: Operation, value: Held): undefined {
  const to = reference!
  if (to.kind === 'local' && (op === 'LET' || !to.local.captured))
    fiber.stack[fiber.base + to.local.slot] = to.local.captured ? new Cell(value) : value
  else (placeOf(fiber, to, global) as Cell).held = value
}

function call(fiber: Fiber, callee: Value, positional: Value[], named: Named, inTailPlace: boolean): Wait {
  const isTail = inTailPlace && fiber.closure.routine.index > 0
  const result = isClosure(callee)
    ? callee.routine.run(callee, roomAt(fiber.depth), ...arrange(callee.routine.params, positional, named))
    : callForeign(callee, positional, named)
  if (result === undefined) return takeOver(fiber, isTail ? 'instead' : 'above')
  if (!isTail) return fiber.give(result)
  if (result instanceof Promise) return result.then((value) => fiber.leave(value ?? null))
  return fiber.leave(result)
}

function callFromStack(fiber: Fiber, isTail: boolean): Wait {
  const [positionalCount, namedCount] = fiber.popMany(2) as [number, number]
  const counted = [positionalCount, namedCount].every((count) => Number.isInteger(count) && count >= 0)
  if (!counted || positionalCount + 2 * namedCount >= fiber.sp - fiber.floor) {
    throw new Problem('A call needs a function, its arguments and their two counts on the stack')
  }
  const named = pairs(fiber.popMany(2 * namedCount))
  const positional = fiber.popMany(positionalCount)
  return call(fiber, fiber.pop(), positional, named, isTail)
}

/** A jump back is a turn of a loop, which goes on in compiled code once it is hot. */
function jump(fiber: Fiber, target: number): Wait {
  const { closure, stack, base, floor, sp } = fiber
  const loop = target < fiber.pc ? closure.routine.loopAt(target) : undefined
  fiber.pc = target
  if (!loop) return undefined
  loop(closure, roomAt(fiber.depth), stack.slice(base, floor), stack.slice(floor, sp))
  return takeOver(fiber, 'instead')
}

const top = (fiber: Fiber): Value => (fiber.sp > fiber.floor ? fiber.pop() : null)

/** Runs one instruction. */
export function step(fiber: Fiber, makeClosure: (routine: Routine, cells: Cell[]) => Closure): Wait {
  const { routine } = fiber.closure
  const operation = routine.operations[fiber.pc++]!
  const { op, name, target, count, needs } = operation
  if (fiber.sp - needs < fiber.floor) {
    const index = routine.scope.body[fiber.pc - 1]
    throw new Problem(`Stack underflow: ${op} at instruction ${index} needs more values`)
  }

  switch (op) {
    case 'PUSH':
      return void fiber.push(operation.value)
    case 'POP':
      return void fiber.pop()
    case 'DUP':
      return void fiber.push(fiber.stack[fiber.sp - 1])
    case 'LOAD':
    case 'TRY_LOAD':
      return fiber.give(read(fiber, operation))
    case 'STORE':
    case 'LET':
      return write(fiber, operation, fiber.pop())

    case 'ADD':
    case 'SUB':
    case 'MUL':
    case 'DIV':
    case 'MOD':
    case 'EQ':
    case 'NEQ':
    case 'LT':
    case 'GT':
    case 'LTE':
    case 'GTE': {
      const right = fiber.pop()
      return fiber.give(BINARY[op](fiber.pop(), right))
    }
    case 'NOT':
      return void fiber.push(!isTruthy(fiber.pop()))

    case 'JUMP':
      return jump(fiber, target!)
    case 'JUMP_IF_FALSE':
    case 'JUMP_IF_TRUE':
      return isTruthy(fiber.pop()) === (op === 'JUMP_IF_TRUE') ? jump(fiber, target!) : undefined
    case 'NEXT':
      return fiber.giveItem(streamFrom(fiber.pop()).pull())
    case 'BREAK':
      if (routine.index === 0) throw new Problem('BREAK outside a function: there is no call to unwind to')
      fiber.leave(null)
      if (fiber.result === undefined && fiber.closure.routine.index > 0) fiber.leave(null)
      return
    case 'PUSH_TRY':
      return void fiber.handlers.push({ depth: fiber.depth, base: fiber.base, sp: fiber.sp, pc: target! })
    case 'POP_TRY':
      if (fiber.handlers.at(-1)?.depth !== fiber.depth) throw new Problem('POP_TRY has no PUSH_TRY before it')
      return void fiber.handlers.pop()
    case 'THROW':
      throw new Thrown(fiber.pop())
    case 'HALT':
      fiber.result = top(fiber)
      return

    case 'MAKE_FUNCTION': {
      const child = operation.child!
      const cells = Array.from(child.scope.captures.values(), (from) => placeOf(fiber, from) as Cell)
      return void fiber.push(makeClosure(child, cells))
    }
    case 'CALL':
    case 'TAIL_CALL':
      return callFromStack(fiber, op === 'TAIL_CALL')
    case 'RETURN':
      if (routine.index === 0) throw new Problem('RETURN outside a function: there is no call frame')
      return fiber.leave(top(fiber))
    case 'CALL_NATIVE': {
      const native = nativeOf(routine, name)
      if (!native) throw new Problem(`There is no native function "${name}"`)
      return fiber.give(native(...fiber.popMany(count ?? fiber.sp - fiber.floor)))
    }
    case 'TRY_CALL': {
      const found = read(fiber, operation)
      if (typeof found !== 'function') return fiber.give(found)
      const returns = routine.operations[fiber.pc]?.op === 'RETURN'
      return call(fiber, found, [], [], returns && fiber.handlers.at(-1)?.depth !== fiber.depth)
    }

    case 'MAKE_ARRAY':
      return void fiber.push(fiber.popMany(count!))
    case 'MAKE_DICT':
      return void fiber.push(makeRow(pairs(fiber.popMany(2 * count!))))
    default: {
      const result = COLLECTION_OPS[op]!(...fiber.popMany(needs))
      return OPCODES[op][2] ? void fiber.push(result ?? null) : undefined
    }
  }
}
