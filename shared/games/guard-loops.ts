// Puts a check into each loop of a game as it is bundled, so that the player can stop one that never ends.
// A worker could be stopped from outside, but games may use `document` and `window`, which a worker lacks.

import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import type * as babel from '@babel/parser'
import type * as t from '@babel/types'
import { LOOP_CHECK } from './host'

/** Reading the clock costs more than many a loop's body, so it is done only once in this many turns. */
const TURNS_PER_CHECK = 64

const LOOP = /^(?:For|ForIn|ForOf|While|DoWhile)Statement$/

type Insertion = { at: number; text: string }

function parsed(source: string, path: string): t.Program | undefined {
  const { parse }: typeof babel = require('@babel/parser')
  const plugins: babel.ParserPlugin[] = ['decorators']
  if (/tsx?$/.test(path)) plugins.push('typescript')
  if (!path.endsWith('ts')) plugins.push('jsx')
  try {
    return parse(source, { sourceType: 'module', plugins, errorRecovery: true, attachComment: false }).program
  } catch {
    // The bundler reports the syntax error.
    return undefined
  }
}

/**
 * Every line keeps its number. The check uses only the loop's own variables and a global that may be missing,
 * so a function still works when its text is sent to a worker.
 */
export function guardLoops(source: string, path: string): string {
  const program = /\b(?:for|while)\b/.test(source) ? parsed(source, path) : undefined
  const insertions: Insertion[] = []

  /** `labelsAt` is where the labels before this statement start, since they must stay next to their loop. */
  function visit(node: t.Node, labelsAt?: number): void {
    const start = labelsAt ?? node.start!
    if (node.type === 'LabeledStatement') return visit(node.body, start)
    const body = LOOP.test(node.type) ? (node as t.Loop).body : undefined
    if (body) {
      const place = JSON.stringify(`${path}:${node.loc!.start.line}`)
      const check = `if(++$noseTurns===${TURNS_PER_CHECK})$noseTurns=0,$noseSince=globalThis.${LOOP_CHECK}?.(${place},$noseSince);`
      insertions.push(
        { at: start, text: '{let $noseTurns=0,$noseSince;' },
        { at: body.start!, text: `{${check}` },
      )
    }
    for (const child of Object.values(node).flat()) if (typeof child?.type === 'string') visit(child)
    if (body) insertions.push({ at: body.end!, text: '}' }, { at: node.end!, text: '}' })
  }
  if (program) visit(program)

  let done = 0
  // The sort is stable, so those at one place stay in the order of the walk.
  const pieces = insertions
    .sort((a, b) => a.at - b.at)
    .map(({ at, text }) => {
      const before = source.slice(done, at)
      done = at
      return before + text
    })
  return pieces.join('') + source.slice(done)
}

/** `nameOf` gives a file's name for the error, or nothing for a file that is to be left alone. */
export const loopGuard = (nameOf: (path: string) => string | undefined): Bun.BunPlugin => ({
  name: 'loop guard',
  setup(build): void {
    build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, ({ path, loader }) => {
      const name = nameOf(path)
      if (!name || path.includes('/node_modules/') || !/^[jt]sx?$/.test(loader)) return undefined
      const source = readFileSync(path, 'utf8')
      const contents = guardLoops(source, name)
      return contents === source ? undefined : { contents, loader: extname(path) === '.js' ? 'jsx' : loader }
    })
  },
})
