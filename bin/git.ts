// Run git, as `run git` does.
// To push to a project from a laptop, see: help git.md
// Usage: git [argument…]

import type { Input, ShapeDetails } from '@/shared/types'
import { runProgram } from './lib/programs/program'

export const shape: ShapeDetails = {
  input: 'piped',
  verbatim: true,
  examples: ['git init --quiet; git status --short'],
}

export default (piped?: Input, ...words: string[]): Promise<Input> => runProgram('git', words, piped)
