// Reef's public API: `import { VM, toBytecode } from 'nose-pluto/reef'`.

export { type BytecodeError, type Tuple, toBytecode, validateBytecode } from './assemble'
export { disassemble } from './disassemble'
export type { Bytecode } from './opcodes'
export type { Natives } from './routine'
export { type Boxed, VM } from './vm'
