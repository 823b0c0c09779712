// The command call that is being typed at the end of some text, and the hint for it.

import type { SyntaxNode } from '@lezer/common'
import { children } from '../../../../grammar/parse'
import {
  inHelpOrder,
  isFlag,
  type Param,
  paramLabel,
  type Shape,
  typeLabel,
} from '../../../../shared/protocol/shape'
import { state } from '../state'
import { treeOf } from './language'

/**
 * `naming` is the parameter whose value comes next, as after `lines=` or `-n `. `piped` is the source of the
 * stages before this one.
 */
export type Call = { shape?: Shape; open: Param[]; next?: Param; naming?: Param; piped?: string }

function callNode(text: string): SyntaxNode | undefined {
  for (let node = treeOf(text)?.resolveInner(text.length, -1) ?? null; node; node = node.parent) {
    if (node.name === 'FunctionCall') return node
    if (/^(?:ParenExpr|List|Record|Block|ThenBlock|String)$/.test(node.name)) return undefined
  }
  return undefined
}

export function callAtEnd(text: string): Call | undefined {
  const node = callNode(text)
  if (!node) return undefined
  const [head, ...args] = children(node).filter(({ from, to }) => to > from)
  const shape = head?.name === 'Command' ? state.shapes.get(text.slice(head.from, head.to)) : undefined
  if (!shape) return { open: [] }

  const given = new Set<Param>()
  let naming: Param | undefined
  let positional = 0
  for (const arg of args) {
    const typed = text.slice(arg.from, arg.to)
    const name = /^(?:--([\w-]+)|([\w-]+)=)/.exec(typed)?.slice(1).join('')
    const letters = /^-([a-z]+)$/i.exec(typed)?.[1] ?? ''
    const named = shape.params.filter(
      (param) => param.name === name || [...letters].some((letter) => param.short?.includes(letter)),
    )
    if (named.length === 0 && !naming && name === undefined) positional++
    for (const param of named) given.add(param)
    naming = named.find((param) =>
      typed.endsWith('=') ? arg.to === text.length : !isFlag(param) && !typed.includes('='),
    )
  }

  const isPiped = node.parent?.name === 'PipeExpr' && node.prevSibling !== null
  if (isPiped && !shape.input) positional++
  const unnamed = shape.params.filter(
    (param) => !given.has(param) && !(isPiped && shape.input && param.optional && param.types[0] === 'path'),
  )
  const places = unnamed.filter((param) => !isFlag(param))
  const spread = places.findIndex(({ many }) => many)
  const left = places.slice(spread < 0 ? positional : Math.min(positional, spread))
  const piped = isPiped ? text.slice(node.parent!.from, node.from).replace(/\s*\|\s*$/, '') : undefined
  return { shape, open: [...left, ...unnamed.filter(isFlag)], next: naming ?? left[0], naming, piped }
}

/** What could be typed next, to be shown faintly after the cursor. */
export function hintAfter(text: string): string {
  const call = /[ =]$/.test(text) ? callAtEnd(text) : undefined
  if (!call?.naming) return call && text.endsWith(' ') ? inHelpOrder(call.open).map(paramLabel).join(' ') : ''
  return `<${typeLabel(call.naming)}>${call.naming.default ? ` default ${call.naming.default}` : ''}`
}
