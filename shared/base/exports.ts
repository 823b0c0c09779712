// Reads what a TypeScript file declares and exports, without running any of it.

import { readFileSync } from 'node:fs'
import type * as babel from '@babel/parser'
import type * as t from '@babel/types'
import { decodeText } from './decode'
import { stampOf } from './files'
import { messageOf, Problem } from './problem'

/** A file's top-level declarations, under the keys `NAME`, `export NAME` and `type NAME`. */
export type Declarations = Map<string, t.Node>

/** An expression without its `as` or `satisfies`. */
export function unwrap(node: t.Node | null | undefined): t.Node | undefined {
  const wraps = node?.type === 'TSAsExpression' || node?.type === 'TSSatisfiesExpression'
  return wraps ? unwrap(node.expression) : (node ?? undefined)
}

/** The value of a literal, or undefined where working it out would mean running code. */
export function plainData(wrapped: t.Node | null | undefined): unknown {
  const node = unwrap(wrapped)
  switch (node?.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return node.value
    case 'NullLiteral':
      return null
    case 'TemplateLiteral':
      return node.expressions.length ? undefined : node.quasis[0]?.value.cooked
    case 'UnaryExpression':
      return node.operator === '-' && node.argument.type === 'NumericLiteral'
        ? -node.argument.value
        : undefined
    case 'ArrayExpression':
      return node.elements.map(plainData)
    case 'ObjectExpression':
      return Object.fromEntries(
        node.properties.flatMap((entry) =>
          entry.type === 'ObjectProperty'
            ? [
                [
                  entry.key.type === 'Identifier' ? entry.key.name : plainData(entry.key),
                  plainData(entry.value),
                ],
              ]
            : [],
        ),
      )
    default:
      return undefined
  }
}

function declarationsOf(program: t.Program): Declarations {
  const found: Declarations = new Map()
  for (const statement of program.body) {
    const isExport =
      statement.type === 'ExportNamedDeclaration' || statement.type === 'ExportDefaultDeclaration'
    const node = isExport ? statement.declaration : statement
    const add = (name: string, value: t.Node | null | undefined): void => {
      if (value) found.set(name, value)
      if (value && isExport) found.set(`export ${name}`, value)
    }
    if (statement.type === 'ExportDefaultDeclaration') add('default', node)
    else if (node?.type === 'FunctionDeclaration' && node.id) add(node.id.name, node)
    else if (node?.type === 'TSTypeAliasDeclaration') add(`type ${node.id.name}`, node.typeAnnotation)
    else if (node?.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations) if (id.type === 'Identifier') add(id.name, init)
    }
  }
  return found
}

/** Throws a SyntaxError for source that cannot be parsed. */
export function readDeclarations(source: string, isJsx: boolean): Declarations {
  // Loaded on first use: it takes longer than all the rest of `nose eval`.
  const { parse }: typeof babel = require('@babel/parser')
  const plugins: babel.ParserPlugin[] = isJsx
    ? ['typescript', 'jsx', 'decorators']
    : ['typescript', 'decorators']
  return declarationsOf(parse(source, { sourceType: 'module', plugins, errorRecovery: true }).program)
}

/** Bun's own scanner lists exports but not their values. Asking it first spares most files the parser. */
function mayExport(source: string, name: string, isJsx: boolean): boolean {
  if (!source.includes(name)) return false
  try {
    return new Bun.Transpiler({ loader: isJsx ? 'tsx' : 'ts' }).scan(source).exports.includes(name)
  } catch {
    return true
  }
}

/**
 * The value in a file's `export const NAME = …`. It is undefined if the file or the export is missing,
 * or if the value is not plain data. A file that names it and has a syntax error throws a Problem.
 */
export function exportedValue(file: string, name: string): unknown {
  const source = stampOf(file) ? decodeText(readFileSync(file)) : ''
  const isJsx = !/\.[cm]?ts$/.test(file)
  if (!mayExport(source, name, isJsx)) return undefined
  try {
    return plainData(readDeclarations(source, isJsx).get(`export ${name}`))
  } catch (error) {
    throw new Problem(`Syntax error in ${file}: ${messageOf(error)}`)
  }
}
