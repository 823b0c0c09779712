import { Problem } from '../../../shared/base/problem'
import type { Fn, Value } from '../../../shared/values/value'
import { Globals } from './globals'
import { load } from './load'
import type { Bytecode } from './opcodes'
import type { Natives } from './routine'
import { makeClosure } from './run'

export type Boxed =
  | { type: 'null'; value: null }
  | { type: 'boolean'; value: boolean }
  | { type: 'number'; value: number | bigint }
  | { type: 'string'; value: string }
  | { type: 'regex'; value: RegExp }
  | { type: 'array'; value: Boxed[] }
  | { type: 'dict'; value: Map<string, Boxed> }
  | { type: 'function'; value: Fn }

/** `done` has the arrays and dicts so far. One may be held many times over, at each of many levels. */
function box(value: Value, done: Map<Value, Boxed>): Boxed {
  if (value === null || value === undefined) return { type: 'null', value: null }
  if (typeof value === 'bigint') return { type: 'number', value }
  if (value instanceof RegExp) return { type: 'regex', value }
  if (typeof value !== 'object') return { type: typeof value, value } as Boxed
  const boxed: Boxed =
    done.get(value) ??
    (Array.isArray(value)
      ? { type: 'array', value: value.map((item) => box(item, done)) }
      : { type: 'dict', value: new Map(Object.entries(value).map(([key, item]) => [key, box(item, done)])) })
  done.set(value, boxed)
  return boxed
}

/** Runs a program, and gives the plain value on top of its stack. */
export async function execute(bytecode: Bytecode, natives: Natives, globals: Globals): Promise<Value> {
  return makeClosure(load(bytecode, natives, globals).routines[0]!, [])()
}

export class VM {
  constructor(
    private readonly bytecode: Bytecode,
    private readonly natives: Natives = {},
  ) {}

  async run(): Promise<Boxed> {
    const result = await execute(this.bytecode, this.natives, new Globals())
    try {
      return box(result, new Map())
    } catch (error) {
      throw error instanceof RangeError
        ? new Problem('The result contains itself, or is nested too deep')
        : error
    }
  }
}
