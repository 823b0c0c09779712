// Reads a command's parameters and `shape` from its source, without running any of it.

import type * as t from '@babel/types'
import { type Declarations, plainData, readDeclarations, unwrap } from '../base/exports'
import type { Param, ParamType, Shape, ShapeDetails } from '../protocol/shape'

export type Signature = Pick<Shape, 'params' | 'input'> & { details: ShapeDetails; isGame: boolean }

const KEYWORDS: Record<string, ParamType> = {
  TSStringKeyword: 'string',
  TSNumberKeyword: 'number',
  TSBigIntKeyword: 'number',
  TSBooleanKeyword: 'boolean',
  TSFunctionType: 'function',
  TSTypeLiteral: 'record',
  TSObjectKeyword: 'record',
  TSArrayType: 'list',
  TSTupleType: 'list',
}
const NAMED_TYPES = new Map<string, ParamType>([
  ['Path', 'path'],
  ['Project', 'project'],
  ['CommandName', 'command'],
  ['Name', 'name'],
  ['Printable', 'text'],
  ['Condition', 'condition'],
  ['Fn', 'function'],
  ['Function', 'function'],
  ['RegExp', 'regex'],
  ['Row', 'record'],
  ['Record', 'record'],
  ['Array', 'list'],
])
const DEFAULT_TYPES: Record<string, ParamType> = { string: 'string', number: 'number', boolean: 'boolean' }

const referenceName = (type: t.Node | undefined): string | undefined =>
  type?.type === 'TSTypeReference' && type.typeName.type === 'Identifier' ? type.typeName.name : undefined

/** The members of a union, with the file's own type aliases resolved. */
function members(type: t.Node | undefined, declarations: Declarations, depth = 0): t.Node[] {
  if (!type || depth > 5) return []
  const inner = (node: t.Node): t.Node[] => members(node, declarations, depth + 1)
  if (type.type === 'TSUnionType') return type.types.flatMap(inner)
  if (type.type === 'TSParenthesizedType' || type.type === 'TSTypeOperator') return inner(type.typeAnnotation)
  const alias = declarations.get(`type ${referenceName(type)}`)
  return alias ? inner(alias) : [type]
}

function kindOf(type: t.Node): ParamType {
  if (type.type === 'TSLiteralType') return DEFAULT_TYPES[typeof plainData(type.literal)] ?? 'string'
  return KEYWORDS[type.type] ?? NAMED_TYPES.get(referenceName(type) ?? '') ?? 'value'
}

/** `ignoreCase` is typed as `ignore-case`, and `for_` as `for`. */
const shrimpName = (name: string): string =>
  name
    .replace(/^_+|_+$/g, '')
    .replace(/(?<=.)([A-Z]+)|_/g, '-$1')
    .toLowerCase() || 'value'

function readParam(node: t.Node, source: string, declarations: Declarations): Param & { typeName?: string } {
  const initial = node.type === 'AssignmentPattern' ? node.right : undefined
  const pattern = (node.type === 'AssignmentPattern' ? node.left : node) as
    | t.Identifier
    | t.RestElement
    | t.ObjectPattern
  const id = pattern.type === 'RestElement' ? pattern.argument : pattern
  const declared = members(
    (pattern.typeAnnotation as t.TSTypeAnnotation | undefined)?.typeAnnotation,
    declarations,
  )
  const present = declared.filter(({ type }) => type !== 'TSUndefinedKeyword' && type !== 'TSNullKeyword')
  const element =
    present.length === 1 && present[0]!.type === 'TSArrayType' ? present[0]!.elementType : undefined
  const types = element ? members(element, declarations) : present
  const fallback = plainData(initial)
  const choices = types.map((type) => (type.type === 'TSLiteralType' ? plainData(type.literal) : undefined))
  const isRest = pattern.type === 'RestElement'
  return {
    name: id.type === 'Identifier' ? shrimpName(id.name) : 'options',
    types: types.length ? [...new Set(types.map(kindOf))] : [DEFAULT_TYPES[typeof fallback] ?? 'untyped'],
    choices: choices.length && choices.every((choice) => typeof choice === 'string') ? choices : undefined,
    optional: isRest || Boolean(initial || pattern.optional) || present.length < declared.length,
    default:
      initial && fallback !== '' && typeof fallback !== 'object'
        ? source.slice(initial.start!, initial.end!).slice(0, 40)
        : undefined,
    many: isRest ? 'rest' : element ? 'array' : undefined,
    typeName: referenceName(types[0]),
  }
}

function inputForm({
  typeName,
  many,
  types,
}: Param & { typeName?: string }): NonNullable<Shape['input']>['as'] {
  if (typeName === 'Stream' || typeName === 'AsyncIterable') return 'stream'
  if (typeName === 'Input') return 'any'
  if (many || types[0] === 'list') return 'list'
  return types[0] === 'string' && types.length === 1 ? 'text' : 'value'
}

const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined)

export function readSignature(source: string, isJsx: boolean): Signature {
  const declarations = readDeclarations(source, isJsx)

  let main = unwrap(declarations.get('export default'))
  if (main?.type === 'Identifier') main = unwrap(declarations.get(main.name))
  const nodes: t.Node[] = main && 'params' in main ? main.params : []
  const details: ShapeDetails = Object(plainData(declarations.get('export shape')))
  const described = new Map(
    Object.entries(details.params ?? {}).map(([name, more]) => [shrimpName(name), more]),
  )

  const all = nodes.map((node) => readParam(node, source, declarations)).filter(({ name }) => name !== 'this')
  const position = all.findIndex(({ name }) => name === shrimpName(text(details.input) ?? '?'))
  const piped = all[position]
  return {
    details,
    isGame: plainData(declarations.get('export game')) === true,
    input: piped && { position, as: inputForm(piped), optional: piped.optional },
    params: all
      .filter((param) => param !== piped)
      .map(({ typeName: _, ...param }) => {
        const more = described.get(param.name)
        return { ...param, short: text(more?.short), description: text(more?.description) }
      }),
  }
}
