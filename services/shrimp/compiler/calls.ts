import type { SyntaxNode } from '@lezer/common'
import { children } from '../../../grammar/parse'
import { WORD_OPERATORS } from '../../../shared/values/comparisons'
import type { CallSite } from '../commands/argument'
import {
  type ArgumentNodes,
  describeArgument,
  pushForCommand,
  pushForFunction,
  readArguments,
} from './arguments'
import type { Code, Want } from './code'
import { expression } from './expressions'
import { columnOr, isName } from './names'
import { isNewerCommand, unlessVariable } from './newer-commands'

/** A stage's input: the hidden variable that holds it, and whether the stage places it with `_`. */
type Piped = { variable: string; isPlaced: boolean }

/**
 * Like `code.deliver`, for a command's result. That may be a lazy stream, which must first be collected or
 * shown.
 */
function deliverResult(code: Code, node: SyntaxNode, want: Want): void {
  if (want === 'lazy') return
  code.native(want === 'unused' ? 'show' : want === 'return' ? 'result' : 'use', 1, node)
  code.deliver(want)
}

function commandCall(
  code: Code,
  node: SyntaxNode,
  head: SyntaxNode,
  args: ArgumentNodes[],
  want: Want,
  piped?: Piped,
): void {
  const feeds = piped !== undefined && !piped.isPlaced
  const site: CallSite = {
    command: code.text(head),
    args: args.map((arg) => describeArgument(code, arg)),
    feeds,
    span: code.span(head),
  }
  // A command among the arguments would drop the mark of what `echo` piped here, so it is held meanwhile.
  const holdsMark = feeds && args.some(({ pieces }) => pieces.some((piece) => code.text(piece).includes('(')))
  const pushPiped = (mark: string | undefined): void => {
    code.emit('LOAD', { name: piped!.variable })
    if (!mark) return
    code.emit('LOAD', { name: mark })
    code.native('putEchoMark', 2)
  }
  const invoke = (): void => {
    if (holdsMark) {
      code.emit('LOAD', { name: piped.variable })
      code.native('takeEchoMark', 1)
    }
    const mark = holdsMark ? code.hide('mark') : undefined
    code.pushEach([
      () => code.push(site as never),
      ...args.map((arg) => () => pushForCommand(code, arg)),
      ...(feeds ? [() => pushPiped(mark)] : []),
    ])
    code.native('command', 1 + args.length + Number(feeds), head)
  }
  if (args.length === 0 && !piped) columnOr(code, site.command, invoke)
  else invoke()
  deliverResult(code, node, want)
}

function functionCall(
  code: Code,
  node: SyntaxNode,
  head: SyntaxNode,
  args: ArgumentNodes[],
  want: Want,
  piped?: Piped,
): void {
  const name = code.text(head)
  const callee = (): void => {
    if (head.name === 'Command' || (isName(head) && code.isVariable(name)))
      code.emit('LOAD', { name: code.resolve(name) }, head)
    else if (isName(head) || (head.name === 'Word' && !WORD_OPERATORS.has(word))) {
      // Not known yet: it may be a function that is assigned later, or a command that is made later.
      expression(code, head, 'value', 'operand')
      code.push(name)
      code.native('callee', 2, head)
    } else expression(code, head, 'value', 'operand')
  }
  const first = piped && !piped.isPlaced ? [() => code.emit('LOAD', { name: piped.variable })] : []
  const positional = args
    .filter((arg) => arg.name === undefined)
    .map((arg) => () => pushForFunction(code, arg))
  const named = args.filter((arg) => arg.name !== undefined)
  const textAt = (i: number): string => code.text(args[i]!.pieces[0]!)
  const isNegated = args.length === 3 && textAt(0) === 'not'
  const word = (args.length === 2 || isNegated) && !piped && named.length === 0 ? textAt(args.length - 2) : ''
  code.pushEach([
    () => {
      callee()
      if (!WORD_OPERATORS.has(word)) return
      code.push(word)
      code.push(isNegated)
      code.native('calleeOrOperand', 3)
    },
    ...first,
    ...positional,
    ...named.flatMap((arg) => [() => code.push(arg.name!), () => pushForFunction(code, arg)]),
  ])
  if (want === 'unused') code.forgetMarks()
  // Only a call whose counts come right before it can be compiled.
  code.push(first.length + positional.length)
  code.push(named.length)
  code.mayHaveMarks ||= want === 'value' || want === 'lazy'
  code.emit(want === 'return' ? 'TAIL_CALL' : 'CALL', {}, node)
  if (want === 'unused') code.native('showIfResult', 1, node)
  code.deliver(want)
}

function partsOf(node: SyntaxNode): [head: SyntaxNode, ...rest: SyntaxNode[]] {
  return node.name === 'FunctionCall' ? (children(node) as [SyntaxNode]) : [node]
}

/** At the top level, an unknown name is compiled as a command, since this same line may create its file. */
const callsCommand = (code: Code, head: SyntaxNode): boolean =>
  head.name === 'Command' ||
  (isName(head) && isNewerCommand(code, code.text(head)) && !code.isSecondCopy) ||
  (isName(head) && code.fn.isMain && !code.isVariable(code.text(head)) && !code.fn.loop)

/** Whether a user's function may have taken this command's name by the time that the call runs. */
function mayBeReplaced(code: Code, head: SyntaxNode, args: ArgumentNodes[]): boolean {
  if (code.isSecondCopy || args[0]?.pieces[0]?.name === 'Condition') return false
  if (code.hasSourced && isName(head)) return true
  return (
    isNewerCommand(code, code.text(head)) && (!code.fn.isMain || Boolean(code.fn.loop) || code.hasSourced)
  )
}

export function call(code: Code, node: SyntaxNode, want: Want, piped?: Piped): void {
  const [head, ...rest] = partsOf(node)
  const isCommand = callsCommand(code, head)
  const args = readArguments(code, head, rest, isCommand)
  const asCommand = (): void => commandCall(code, node, head, args, want, piped)
  const asFunction = (): void => {
    if (!piped) return void functionCall(code, node, head, args, want)
    code.emit('LOAD', { name: piped.variable })
    code.native('use', 1, node)
    const variable = code.hide('_')
    code.withBindings([['_', variable]], () =>
      functionCall(code, node, head, args, want, { ...piped, variable }),
    )
  }
  if (!isCommand) functionCall(code, node, head, args, want, piped)
  else if (mayBeReplaced(code, head, args)) unlessVariable(code, code.text(head), asCommand, asFunction)
  else asCommand()
  code.hasSourced ||= isCommand && code.text(head) === 'source'
}

/** The `_`s that belong to this stage, and not to a pipe inside it. */
function underscores(node: SyntaxNode): SyntaxNode[] {
  if (node.name === 'Underscore') return [node]
  return (node.name === 'PipeExpr' ? children(node).slice(0, 1) : children(node)).flatMap(underscores)
}

function stage(code: Code, node: SyntaxNode, want: Want): void {
  const [head] = partsOf(node)
  const placeholders = underscores(node)
  const isCall =
    node.name === 'FunctionCall' ||
    (placeholders.length === 0 &&
      ['Identifier', 'CommandPartial', 'Word', 'Variable', 'ParenExpr', 'FunctionDef'].includes(node.name))
  if (!isCall && placeholders.length === 0)
    throw code.problem(
      node,
      'Expected a command or a function after "|"',
      'Or use _ for the piped value: 5 | _ * 2',
    )

  // A lazy stream can be read only once, and only by a command. For any other use, collect it first.
  const isDirect =
    placeholders.length === 0 ||
    (placeholders.length === 1 &&
      placeholders[0]!.parent?.from === node.from &&
      placeholders[0]!.parent.name === 'FunctionCall')
  if (!isCall || !callsCommand(code, head) || !isDirect) code.native('use', 1, node)
  const variable = code.hide('_')
  code.withBindings([['_', variable]], () => {
    if (isCall) call(code, node, want, { variable, isPlaced: placeholders.length > 0 })
    else expression(code, node, want)
  })
}

export function pipe(code: Code, node: SyntaxNode, want: Want): void {
  const [first, ...stages] = children(node).filter(({ name }) => name !== 'Operator')
  expression(code, first!, 'lazy')
  if (code.echoedLines.has(code.text(first!).replace('$', ''))) {
    code.push(true)
    code.native('putEchoMark', 2)
  }
  for (const [i, next] of stages.entries()) stage(code, next, i === stages.length - 1 ? want : 'lazy')
}
