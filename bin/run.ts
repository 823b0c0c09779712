// Run a program in the current folder, with the project's variables and no shell between.
// Arguments arrive as typed. The pipe is its input, and its output is text. A failing status is an error.
// Usage: run <program> [argument…]

import { Problem } from '@/problem'
import type { Input, ShapeDetails } from '@/shared/types'
import { runProgram } from './lib/programs/program'

export const shape: ShapeDetails = {
  input: 'piped',
  verbatim: true,
  examples: [
    { code: 'run seq 1 1000000000 | head 3', value: ['1', '2', '3'] },
    { code: 'echo shrimp | run tr a-z A-Z', value: 'SHRIMP' },
  ],
}

export default function (piped?: Input, program?: string, ...words: string[]): Promise<Input> {
  if (program === undefined)
    throw new Problem('run is missing its argument "program"', 'Usage: run <program> [argument…]')
  return runProgram(program, words, piped)
}
