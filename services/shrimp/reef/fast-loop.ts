// The fast loop. It runs the common case of the common instructions, with the registers in local variables,
// and returns at anything else for `step` to run. It never throws or waits, and it is small so that the JIT
// compiles it early.

import type { Fiber } from './fiber'
import { type Closure, Fast } from './load'

// Constants from load.ts are written as literals here, because an imported one costs a memory load each time.
// An instruction is 4 slots wide (WIDTH), so `pc + 8` is two instructions on, and `code[pc + 5]` is the next
// one's first operand. In a comparison, 1, 2 and 4 are LESS, SAME and MORE.
export function runFast(fiber: Fiber): void {
  const SAFE = 9007199254740991
  const { stack, frames } = fiber
  let { sp, base, pc, depth, fuel } = fiber
  let { routine } = stack[base - 1] as Closure
  let { code } = routine

  running: for (;;) {
    const a = code[pc + 1]!
    switch (code[pc] as Fast) {
      case Fast.Push:
        stack[sp++] = routine.constants[a]
        break
      case Fast.Pop:
        sp--
        break
      case Fast.Dup:
        stack[sp] = stack[sp - 1]
        sp++
        break

      case Fast.GetLocal: {
        const value = stack[base + a]
        if (value === undefined) break running
        stack[sp++] = value
        break
      }
      case Fast.TryLocal: {
        const value = stack[base + a]
        if (value === undefined || typeof value === 'function') break running
        stack[sp++] = value
        break
      }
      case Fast.GetGlobal: {
        const { value } = routine.globals[a]!
        if (value === undefined) break running
        stack[sp++] = value
        break
      }
      case Fast.GetOuter: {
        const { value } = (stack[base - 1] as Closure).cells[a]!
        if (value === undefined) break running
        stack[sp++] = value
        break
      }
      case Fast.SetLocal:
        stack[base + a] = stack[--sp]
        break
      case Fast.SetGlobal:
        routine.globals[a]!.value = stack[--sp] as null
        break
      case Fast.SetOuter:
        ;(stack[base - 1] as Closure).cells[a]!.value = stack[--sp] as null
        break

      case Fast.Add: {
        const left = stack[sp - 2]
        const right = stack[sp - 1]
        if (typeof left !== 'number' || typeof right !== 'number') break running
        const result = left + right
        if (result > SAFE || result < -SAFE) break running
        stack[--sp - 1] = result
        break
      }
      case Fast.Subtract: {
        const left = stack[sp - 2]
        const right = stack[sp - 1]
        if (typeof left !== 'number' || typeof right !== 'number') break running
        const result = left - right
        if (result > SAFE || result < -SAFE) break running
        stack[--sp - 1] = result
        break
      }
      case Fast.Multiply: {
        const left = stack[sp - 2]
        const right = stack[sp - 1]
        if (typeof left !== 'number' || typeof right !== 'number') break running
        const result = left * right
        if (result > SAFE || result < -SAFE) break running
        stack[--sp - 1] = result
        break
      }
      case Fast.Modulo: {
        const left = stack[sp - 2]
        const right = stack[sp - 1]
        if (typeof left !== 'number' || typeof right !== 'number' || right === 0) break running
        stack[--sp - 1] = left % right
        break
      }
      // PUSH n, then ADD or SUB. For anything but a safe number it does only the PUSH.
      case Fast.AddConstant: {
        const left = stack[sp - 1]
        if (typeof left !== 'number' || left > SAFE / 2 || left < -SAFE / 2) {
          stack[sp++] = routine.constants[a]
          break
        }
        stack[sp - 1] = left + code[pc + 2]!
        pc += 4
        break
      }
      // LOAD, PUSH n, then ADD or SUB.
      case Fast.LocalAddConstant: {
        const left = stack[base + a]
        if (typeof left !== 'number' || left > SAFE / 2 || left < -SAFE / 2) break running
        stack[sp++] = left + code[pc + 2]!
        pc += 8
        break
      }

      case Fast.Compare: {
        const left = stack[sp - 2]
        const right = stack[sp - 1]
        if (typeof left !== 'number' || typeof right !== 'number') break running
        stack[--sp - 1] = (a & (left < right ? 1 : left > right ? 4 : 2)) !== 0
        break
      }
      // A comparison, then JUMP_IF_FALSE.
      case Fast.CompareJump: {
        const left = stack[sp - 2]
        const right = stack[sp - 1]
        if (typeof left !== 'number' || typeof right !== 'number' || --fuel < 0) break running
        sp -= 2
        pc = a & (left < right ? 1 : left > right ? 4 : 2) ? pc + 8 : code[pc + 5]!
        continue
      }
      // LOAD, PUSH n, a comparison, then JUMP_IF_FALSE, whose target is at `pc + 13`.
      case Fast.LocalCompareJump: {
        const left = stack[base + a]
        const right = code[pc + 2]!
        if (typeof left !== 'number' || --fuel < 0) break running
        pc = code[pc + 3]! & (left < right ? 1 : left > right ? 4 : 2) ? pc + 16 : code[pc + 13]!
        continue
      }
      case Fast.Jump:
        if (--fuel < 0) break running
        pc = a
        continue
      case Fast.JumpIfFalse: {
        if (--fuel < 0) break running
        const value = stack[--sp]
        pc = value === false || value === null ? a : pc + 4
        continue
      }

      // PUSH count, PUSH 0 (no named arguments), then CALL or TAIL_CALL.
      case Fast.Call:
      case Fast.TailCall: {
        const count = code[pc + 2]!
        const callee = stack[sp - count - 1]
        const next = typeof callee === 'function' ? (callee as Closure).routine : undefined
        if (next === undefined || next.arity !== count || --fuel < 0) break running
        if (code[pc] === Fast.Call) {
          if (depth * 2 === frames.length || sp + next.slots + 16 > stack.length) break running
          frames[depth * 2] = pc + 12
          frames[depth * 2 + 1] = base
          depth++
          base = sp - count
        } else {
          if (fiber.handlers.length > 0) break running
          for (let i = -1; i < count; i++) stack[base + i] = stack[sp - count + i]
          sp = base + count
        }
        while (sp < base + next.slots) stack[sp++] = undefined
        routine = next
        code = next.code
        pc = next.entry
        continue
      }
      case Fast.Return: {
        if (depth === 0 || sp === base + routine.slots || fiber.handlers.length > 0) break running
        stack[base - 1] = stack[sp - 1]
        sp = base
        depth--
        pc = frames[depth * 2]!
        base = frames[depth * 2 + 1]!
        routine = (stack[base - 1] as Closure).routine
        code = routine.code
        continue
      }

      default:
        break running
    }
    pc += 4
  }

  fiber.sp = sp
  fiber.base = base
  fiber.pc = pc
  fiber.depth = depth
  fiber.fuel = fuel
}
