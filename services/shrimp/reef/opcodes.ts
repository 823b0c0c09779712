import type { Value } from '../../../shared/values/value'

export type Operand = 'none' | 'value' | 'name' | 'label' | 'count' | 'function' | 'native'

/** Every opcode: its operand, and how many values it pops and pushes. A count multiplies the pops. */
export const OPCODES = {
  PUSH: ['value', 0, 1],
  POP: ['none', 1, 0],
  DUP: ['none', 1, 2],
  LOAD: ['name', 0, 1],
  TRY_LOAD: ['name', 0, 1],
  STORE: ['name', 1, 0],
  LET: ['name', 1, 0],

  ADD: ['none', 2, 1],
  SUB: ['none', 2, 1],
  MUL: ['none', 2, 1],
  DIV: ['none', 2, 1],
  MOD: ['none', 2, 1],
  EQ: ['none', 2, 1],
  NEQ: ['none', 2, 1],
  LT: ['none', 2, 1],
  GT: ['none', 2, 1],
  LTE: ['none', 2, 1],
  GTE: ['none', 2, 1],
  NOT: ['none', 1, 1],

  JUMP: ['label', 0, 0],
  JUMP_IF_FALSE: ['label', 1, 0],
  JUMP_IF_TRUE: ['label', 1, 0],
  NEXT: ['label', 1, 1],
  BREAK: ['none', 0, 0],
  PUSH_TRY: ['label', 0, 0],
  POP_TRY: ['none', 0, 0],
  THROW: ['none', 1, 0],
  HALT: ['none', 0, 0],

  MAKE_FUNCTION: ['function', 0, 1],
  CALL: ['none', 3, 1],
  TAIL_CALL: ['none', 3, 1],
  RETURN: ['none', 0, 0],
  CALL_NATIVE: ['native', 1, 1],
  TRY_CALL: ['name', 0, 1],

  MAKE_ARRAY: ['count', 1, 1],
  ARRAY_GET: ['none', 2, 1],
  ARRAY_SET: ['none', 3, 0],
  ARRAY_PUSH: ['none', 2, 0],
  ARRAY_LEN: ['none', 1, 1],
  MAKE_DICT: ['count', 2, 1],
  DICT_GET: ['none', 2, 1],
  DICT_SET: ['none', 3, 0],
  DICT_HAS: ['none', 2, 1],
  DICT_LEN: ['none', 1, 1],
} as const satisfies Record<string, readonly [Operand, pops: number, pushes: number]>

export type Opcode = keyof typeof OPCODES

/** Whether a name needs no quotes: it must not start as a number, an `#index` or a `.label` does. */
export const isBareName = (name: string): boolean => !/^(?:[-+#]?\d|\.)/.test(name)

export type Param = { name: string; default?: Value }

export type Instruction = {
  op: Opcode
  value?: Value
  name?: string
  /** The index of the instruction that a label stood for. */
  target?: number
  count?: number
  params?: Param[]
  /** Where in the source it came from, for errors. */
  span?: [from: number, to: number]
}

export type Bytecode = { instructions: Instruction[]; source?: string; file?: string }
