// A name that means nothing is text, as in `mode = build`, so a new built-in could change a working program.
// A built-in that the first release lacked is therefore called only where its name was of no use as text.

import type { SyntaxNode } from '@lezer/common'
import { FIRST_TABLE_COMMANDS } from '../../../shared/commands/first-release'
import type { Code, Want } from './code'
import type { Role } from './names'

export const isNewerCommand = (code: Code, name: string): boolean =>
  !code.isVariable(name) && Boolean(code.names.isNewerCommand?.(name))

function feedsTableCommand(code: Code, head: SyntaxNode): boolean {
  let next = head.nextSibling
  while (next && ['Operator', 'Comment'].includes(next.name)) next = next.nextSibling
  const name = next ? code.text(next.name === 'FunctionCall' ? next.firstChild! : next) : ''
  return isNewerCommand(code, name) || (FIRST_TABLE_COMMANDS.has(name) && !code.isVariable(name))
}

/** Whether a newer command's name is a call here, where it has no arguments and nothing is piped to it. */
export function isCalledAlone(code: Code, node: SyntaxNode, want: Want, role: Role): boolean {
  const name = code.text(node)
  if ((role !== 'alone' && role !== 'condition') || !isNewerCommand(code, name)) return false
  // An unknown name in a condition was an error.
  if (role === 'condition') return true
  if (!code.names.runsAlone?.(name)) return false

  const place = node.parent?.name
  // A script's last statement is its value. That of a typed line is only shown.
  const endsLine = place === 'Program' && code.file === undefined
  const isCall =
    want === 'unused' ||
    endsLine ||
    place === 'ParenExpr' ||
    (place === 'PipeExpr' && feedsTableCommand(code, node))
  if (!isCall) code.keptAsText.set(name, place === 'PipeExpr' ? 'piped' : 'value')
  return isCall
}

/** Emits `own` for when a variable has taken the name by the time that this runs, and `command` otherwise. */
export function unlessVariable(code: Code, name: string, command: () => void, own: () => void): void {
  const [taken, end] = [code.label(), code.label()]
  code.emit('TRY_LOAD', { name })
  code.push(name)
  code.emit('EQ')
  code.jump('JUMP_IF_FALSE', taken)
  command()
  code.jump('JUMP', end)
  code.place(taken)
  const outer = code.isSecondCopy
  code.isSecondCopy = true
  own()
  code.isSecondCopy = outer
  code.place(end)
}
