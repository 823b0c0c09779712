// Run bun, as `run bun` does.
// Usage: bun [argument…]

import type { Input, ShapeDetails } from '@/shared/types'
import { runProgram } from './lib/programs/program'

export const shape: ShapeDetails = {
  input: 'piped',
  verbatim: true,
  examples: [{ code: "bun --print '6 * 7' | trim", value: '42' }],
}

export default (piped?: Input, ...words: string[]): Promise<Input> => runProgram('bun', words, piped)
