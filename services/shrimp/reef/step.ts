// The slow path, which defines each instruction. The fast loop must give the same results.

import { didYouMean } from '../../../shared/base/nearest'
import { Problem } from '../../../shared/base/problem'
import { calculate, order } from '../../../shared/values/arithmetic'
import { describe, toText } from '../../../shared/values/print'
import { Stream } from '../../../shared/values/stream'
import {
  type Eventually,
  equal,
  type Fn,
  fieldOf,
  isRow,
  isTruthy,
  makeRow,
  type Value,
} from '../../../shared/values/value'
import { arrange, type Named } from './arguments'
import { COLLECTION_OPS } from './collections'
import type { Fiber } from './fiber'
import { Cell } from './globals'
import { type Closure, COMPARISONS, isClosure, LESS, MORE, type Routine, SAME, WIDTH } from './load'
import { OPCODES } from './opcodes'

/** Something to wait for before the next instruction, if anything. */
export type Wait = Promise<void> | undefined

/** A native that can take named arguments too. */
export type NamedFn = Fn & { withNames?: (positional: Value[], named: Named) => Eventually<Value> }

export class Thrown extends Problem {
  constructor(readonly value: Value) {
    super(toText((isRow(value) ? fieldOf(value, 'message') : undefined) ?? value))
  }
}

function native({ program }: Routine, name: string): Fn | undefined {
  return Object.hasOwn(program.natives, name) ? (program.natives[name] as Fn) : undefined
}

function read(fiber: Fiber, name: string): Value | undefined {
  const { routine, cells } = fiber.closure
  const to = routine.scope.references.get(name)!
  const held =
    to.kind === 'local'
      ? fiber.stack[fiber.base + to.local.slot]
      : to.kind === 'outer'
        ? cells[to.index]
        : undefined
  const value = held instanceof Cell ? held.value : (held as Value | undefined)
  return value !== undefined ? value : routine.program.globals.get(name)
}

function undefinedVariable({ scope, program }: Routine, name: string): Problem {
  const known = [
    ...scope.references.keys(),
    ...scope.locals.keys(),
    ...program.globals.entries().map(([key]) => key),
  ]
  const others = known.map((key) => key.split('#')[0]!).filter((key) => key && key !== name)
  const subtraction = /^(.+)-([^-]+)$/.exec(name)
  const hint =
    subtraction && others.includes(subtraction[1]!)
      ? `A hyphen is part of a name. To subtract, write ${subtraction[1]} - ${subtraction[2]}`
      : didYouMean(name, others)
  return new Problem(
    `Undefined variable "${name}"`,
    hint ?? `Set it first with ${name} = …, or quote it to mean the text.`,
  )
}

function pushResult(fiber: Fiber, result: unknown): Wait {
  if (result instanceof Promise) return result.then((value) => fiber.push(value ?? null))
  fiber.push(result ?? null)
  return undefined
}

function call(fiber: Fiber, callee: Value, positional: Value[], named: Named, isTail: boolean): Wait {
  if (isClosure(callee)) {
    const args = arrange(callee.routine.params, positional, named)
    if (isTail && fiber.closure.routine.index > 0) fiber.drop()
    else fiber.suspend()
    fiber.enter(callee, args)
    return undefined
  }
  if (typeof callee !== 'function') {
    const negative = typeof positional[0] === 'number' && positional[0] < 0
    const hint = negative ? 'To subtract, put a space on both sides of the minus sign.' : undefined
    throw new Problem(`Cannot call ${describe(callee)}: it is not a function`, hint)
  }
  const { withNames } = callee as NamedFn
  if (!withNames && named[0]) throw new Problem(`The function has no parameter named "${named[0][0]}"`)
  const result = withNames ? withNames(positional, named) : callee(...positional)
  if (!isTail || fiber.closure.routine.index === 0) return pushResult(fiber, result)
  if (result instanceof Promise) return result.then((value) => fiber.leave(value ?? null))
  fiber.leave(result ?? null)
  return undefined
}

function pairs(values: Value[]): Named {
  const found: Named = []
  for (let i = 0; i < values.length; i += 2) found.push([toText(values[i]!), values[i + 1]!])
  return found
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

function next(fiber: Fiber, atEnd: number): Wait {
  const items = fiber.pop()
  if (!(items instanceof Stream)) throw new Problem(`NEXT needs a stream, but found ${describe(items)}`)
  const item = items.pull()
  if (item instanceof Promise) return item.then((found) => advance(fiber, found, atEnd))
  return advance(fiber, item, atEnd)
}

function advance(fiber: Fiber, item: unknown, atEnd: number): undefined {
  if (item === undefined) fiber.pc = atEnd
  else fiber.push(item)
}

function capture(fiber: Fiber, { scope }: Routine): Cell[] {
  return Array.from(scope.captures.values(), (from) =>
    from.kind === 'outer'
      ? fiber.closure.cells[from.index]!
      : (fiber.stack[fiber.base + (from.kind === 'local' ? from.local.slot : 0)] as Cell),
  )
}

const OPERATORS = { ADD: '+', SUB: '-', MUL: '*', DIV: '/', MOD: '%' } as const
const top = (fiber: Fiber): Value => (fiber.sp > fiber.floor ? fiber.pop() : null)

/** Runs the one instruction at which the fast loop stopped. */
export function step(fiber: Fiber, makeClosure: (routine: Routine, cells: Cell[]) => Closure): Wait {
  const { routine } = fiber.closure
  const address = fiber.pc
  const { op, name = '', value, target = 0, count } = routine.instructions[address / WIDTH]!
  fiber.pc += WIDTH

  switch (op) {
    case 'RETURN':
      if (routine.index === 0) throw new Problem('RETURN outside a function: there is no call frame')
      return void fiber.leave(top(fiber))
    case 'CALL_NATIVE': {
      const fn = native(routine, name)
      if (!fn) throw new Problem(`There is no native function "${name}"`)
      return pushResult(fiber, fn(...fiber.popMany(count ?? fiber.sp - fiber.floor)))
    }
    case 'NEXT':
      return next(fiber, target)
    case 'PUSH':
      return void fiber.push(value)

    case 'LOAD':
    case 'TRY_LOAD': {
      const found = read(fiber, name)
      if (found !== undefined || op === 'TRY_LOAD') return void fiber.push(found === undefined ? name : found)
      if (!native(routine, name)) throw undefinedVariable(routine, name)
      return void fiber.push(native(routine, name))
    }
    case 'TRY_CALL': {
      let found = read(fiber, name)
      if (found === undefined)
        found = native(routine, name) ?? routine.program.globals.findFunction(name) ?? name
      if (typeof found !== 'function') return void fiber.push(found)
      const returns = routine.instructions[fiber.pc / WIDTH]?.op === 'RETURN'
      return call(fiber, found, [], [], returns && fiber.handlers.at(-1)?.depth !== fiber.depth)
    }
    // Only a store to a captured local gets here. The fast loop does all others.
    case 'STORE':
    case 'LET': {
      const at = fiber.base + routine.scope.locals.get(name)!.slot
      if (op === 'LET') fiber.stack[at] = new Cell(fiber.pop())
      else (fiber.stack[at] as Cell).value = fiber.pop()
      return
    }

    case 'EQ':
    case 'NEQ':
      return void fiber.push(equal(fiber.pop(), fiber.pop()) === (op === 'EQ'))
    case 'LT':
    case 'GT':
    case 'LTE':
    case 'GTE': {
      const right = fiber.pop()
      const sign = order(fiber.pop(), right)
      return void fiber.push(
        (COMPARISONS[op]! & (sign < 0 ? LESS : sign > 0 ? MORE : sign === 0 ? SAME : 0)) !== 0,
      )
    }
    case 'ADD':
    case 'SUB':
    case 'MUL':
    case 'DIV':
    case 'MOD': {
      const right = fiber.pop()
      fiber.fuel -= 50 // Joining long lists or strings is slow, so check the clock sooner.
      return void fiber.push(calculate(OPERATORS[op], fiber.pop(), right))
    }
    case 'NOT':
      return void fiber.push(!isTruthy(fiber.pop()))

    case 'JUMP':
    case 'JUMP_IF_FALSE':
    case 'JUMP_IF_TRUE':
      if (op === 'JUMP' || isTruthy(fiber.pop()) === (op === 'JUMP_IF_TRUE')) fiber.pc = target
      return
    case 'BREAK':
      if (routine.index === 0) throw new Problem('BREAK outside a function: there is no call to unwind to')
      fiber.leave(null)
      if (fiber.result === undefined && fiber.closure.routine.index > 0) fiber.leave(null)
      return
    case 'PUSH_TRY':
      return void fiber.handlers.push({ depth: fiber.depth, base: fiber.base, sp: fiber.sp, pc: target })
    case 'POP_TRY':
      if (fiber.handlers.at(-1)?.depth !== fiber.depth) throw new Problem('POP_TRY has no PUSH_TRY before it')
      return void fiber.handlers.pop()
    case 'THROW':
      throw new Thrown(fiber.pop())
    case 'HALT':
      fiber.result = top(fiber)
      return

    case 'MAKE_FUNCTION': {
      const child = routine.children.get(address)!
      return void fiber.push(makeClosure(child, capture(fiber, child)))
    }
    case 'CALL':
    case 'TAIL_CALL':
      return callFromStack(fiber, op === 'TAIL_CALL')

    case 'MAKE_ARRAY':
      return void fiber.push(fiber.popMany(count!))
    case 'MAKE_DICT':
      return void fiber.push(makeRow(pairs(fiber.popMany(2 * count!))))
    default: {
      const result = COLLECTION_OPS[op]!(...fiber.popMany(OPCODES[op][1]))
      if (result !== undefined) fiber.push(result)
      return
    }
  }
}
