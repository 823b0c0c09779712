import type { SyntaxNode } from '@lezer/common'
import { NestingError } from '../../../grammar/context'
import { findMistake } from '../../../grammar/mistakes'
import { children, type Names, parseToMistake } from '../../../grammar/parse'
import { Problem } from '../../../shared/base/problem'
import { MAX_SOURCE_LENGTH } from '../../../shared/protocol/messages'
import { plural } from '../../../shared/values/print'
import type { Bytecode } from '../reef/opcodes'
import { Code } from './code'
import { quotedCondition } from './conditions'
import { block } from './statements'

export type Compiled = {
  bytecode: Bytecode
  /** Its value is not to be shown, because the last statement is an assignment. */
  isQuiet: boolean
  /** Set when the whole program is one bare name or word, which at the prompt may be a mistyped command. */
  loneName?: string
  /** Newer commands whose names it uses as text. */
  keptAsText: Code['keptAsText']
}

function checkedTree(code: Code): SyntaxNode {
  const { source, names } = code
  if (source.length > MAX_SOURCE_LENGTH) {
    throw new Problem(
      `The source is too long: the limit is ${plural(MAX_SOURCE_LENGTH, 'character')}`,
      'Keep data in a file, and read it with open.',
    )
  }
  try {
    const tree = parseToMistake(source, names)
    const mistake = findMistake(tree, source)
    if (!mistake) return tree.topNode
    throw Object.assign(code.problem(mistake, mistake.message, mistake.hint), {
      incomplete: mistake.incomplete,
    })
  } catch (error) {
    throw error instanceof NestingError
      ? code.problem({ from: error.at, to: error.at + 1 }, error.message)
      : error
  }
}

export function compile(source: string, names: Names, file?: string): Compiled {
  const code = new Code(source, names, file)
  const program = checkedTree(code)
  block(code, program, 'lazy')
  code.emit('HALT')
  const statements = children(program)
  const last = statements.at(-1)
  const isLone = statements.length === 1 && ['Identifier', 'CommandPartial', 'Word'].includes(last!.name)
  return {
    bytecode: { instructions: code.instructions, source, file },
    isQuiet: last?.name === 'Assign',
    loneName: isLone ? code.text(last!) : undefined,
    keptAsText: code.keptAsText,
  }
}

/** Compiles a condition from a string that was built at run time. The program's value is the `Condition`. */
export function compileCondition(text: string, names: Names): Bytecode {
  const code = new Code(text, names)
  quotedCondition(code, text, { from: 0, to: text.length } as SyntaxNode)
  return { instructions: code.instructions, source: text }
}
