// Changes a TOML text where its values have changed, and nowhere else.
// One table may be spread over the file, in sections and dotted keys, so changes are made by path.

import { type AST, parseTOML } from 'toml-eslint-parser'
import { equal, fieldOf, isRow, type Row, type Value } from '../../values/value'
import { rewrite, type Span, type Syntax } from '../edit/brackets'
import { pairItems, renamedKeys } from '../edit/pairs'
import { indentAt, lineEnd, lineStart, type Splice, spliced } from '../edit/text'
import { inline, keyText } from './values'

type Path = (string | number)[]
/** A section's heading or a `key = value`, as whole lines. `depth` is the length of its section's path. */
type Statement = {
  path: Path
  key: AST.TOMLKey
  depth: number
  from: number
  to: number
  value?: AST.TOMLContentNode
}

const SYNTAX: Syntax = { value: (value, old) => inline(value, old), key: (key) => `${keyText(key)} = ` }

const namesOf = ({ keys }: AST.TOMLKey): string[] =>
  keys.map((key) => (key.type === 'TOMLBare' ? key.name : key.value))
const dotted = (path: Path): string =>
  path
    .filter((key) => typeof key === 'string')
    .map(keyText)
    .join('.')
const isTables = (value: Value): value is Row[] =>
  Array.isArray(value) && value.length > 0 && value.every(isRow)

function spanOf(node: AST.TOMLContentNode): Span {
  const [from, to] = node.range
  if (node.type === 'TOMLArray')
    return {
      from,
      to,
      entries: () => node.elements.map((item) => ({ from: item.range[0], value: spanOf(item) })),
    }
  if (node.type === 'TOMLValue' || node.body.some(({ key }) => key.keys.length > 1)) return { from, to }
  return {
    from,
    to,
    entries: () =>
      node.body.map(({ key, range, value }) => ({
        key: namesOf(key)[0],
        from: range[0],
        value: spanOf(value),
      })),
  }
}

function statementsOf(text: string): Statement[] {
  const lines = (from: number, to: number): { from: number; to: number } => ({
    from: lineStart(text, from),
    to: lineEnd(text, to) + 1,
  })
  const pair = (section: Path, { key, range, value }: AST.TOMLKeyValue): Statement => ({
    path: [...section, ...namesOf(key)],
    key,
    depth: section.length,
    value,
    ...lines(...range),
  })
  return parseTOML(text, { tomlVersion: '1.1' }).body[0].body.flatMap((node) =>
    node.type === 'TOMLKeyValue'
      ? [pair([], node)]
      : [
          {
            path: node.resolvedKey,
            key: node.key,
            depth: node.resolvedKey.length,
            ...lines(...node.key.range),
          },
          ...node.body.map((item) => pair(node.resolvedKey, item)),
        ],
  )
}

function section(path: Path, row: Row, isItem: boolean): string {
  const lines = Object.entries(row).map(([key, value]) => `${keyText(key)} = ${inline(value)}\n`)
  return `\n${isItem ? `[[${dotted(path)}]]` : `[${dotted(path)}]`}\n${lines.join('')}`
}

export function editToml(text: string, before: Row, after: Row): string {
  const splices: Splice[] = []
  const sections: Splice[] = []
  const remove = (statements: Statement[]): void => {
    for (const { from, to, value } of statements)
      splices.push({
        from: !value && text.startsWith('\n\n', from - 2) && from > 1 ? from - 1 : from,
        to,
        text: '',
      })
  }
  /** Changes one step of a path, in each heading or key that spells it. */
  const rename = (statements: Statement[], step: number, name: string): void => {
    for (const { path, key } of statements) {
      const [from, to] =
        key.keys[key.keys.length - path.slice(step).filter((part) => typeof part === 'string').length]
          ?.range ?? []
      if (from !== undefined) splices.push({ from, to: to!, text: keyText(name) })
    }
  }
  const byKey = (statements: Statement[], { length }: Path): Map<unknown, Statement[]> =>
    Map.groupBy(statements, ({ path }) => path[length])

  /** `own` are the statements at or under the table's path. */
  function add(own: Statement[], path: Path, key: string, value: Value): void {
    const last = own.findLast(({ depth }) => depth <= path.length)
    const end = own.at(-1)?.to ?? text.length
    const isDotted = last !== undefined && last.depth < path.length
    if (
      !isDotted &&
      (isRow(value) || isTables(value)) &&
      !(isRow(value) && last?.value?.type === 'TOMLInlineTable')
    )
      sections.push({
        from: end,
        to: end,
        text: [value]
          .flat()
          .map((row) => section([...path, key], row, !isRow(value)))
          .join(''),
      })
    else if (last) {
      const indent = indentAt(text, last.value?.range[0] ?? last.from)
      splices.push({
        from: last.to,
        to: last.to,
        text: `${indent}${dotted([...path.slice(last.depth), key])} = ${inline(value)}\n`,
      })
    } else {
      // The table has only sections so far, and its keys go before them.
      const at = path.length ? (own[0]?.from ?? end) : own.length ? 0 : end
      const heading =
        path.length && !splices.some(({ from, text }) => from === at && text.startsWith(`[${dotted(path)}]`))
          ? `[${dotted(path)}]\n`
          : ''
      splices.push({ from: at, to: at, text: `${heading}${keyText(key)} = ${inline(value)}\n` })
    }
  }

  function editTable(own: Statement[], path: Path, old: Row, row: Row): void {
    const groups = byKey(own, path)
    const renamed = renamedKeys(old, row)
    const added: string[] = Object.keys(row).filter((key) => !Object.hasOwn(old, key) && !renamed.has(key))
    const newNames = new Map([...renamed].map(([key, was]) => [was, key]))
    for (const [key, was] of Object.entries(old)) {
      const [value, its] = [fieldOf(row, key), groups.get(key)!]
      if (value !== undefined && equal(was, value)) continue
      const node = its[0]!.path.length === path.length + 1 && its[0]!.value
      if (newNames.has(key)) rename(its, path.length, newNames.get(key)!)
      else if (value === undefined) remove(its)
      else if (node) splices.push({ ...spanOf(node), text: rewrite(text, spanOf(node), was, value, SYNTAX) })
      else if (
        isRow(was) &&
        isRow(value) &&
        (Object.keys(value).length > 0 || its[0]!.path.length === path.length + 1)
      )
        editTable(its, [...path, key], was, value)
      else if (isTables(was) && isTables(value)) editTables(its, [...path, key], was, value)
      else {
        remove(its)
        added.push(key)
      }
    }
    for (const key of added) add(own, path, key, row[key]!)
  }

  function editTables(own: Statement[], path: Path, old: Row[], rows: Row[]): void {
    const groups = byKey(own, path)
    let pairs = pairItems(old, rows)
    const moved = pairs.filter((at) => at >= 0).some((at, i, all) => i > 0 && at < all[i - 1]!)
    if (moved || pairs[0]! < 0) pairs = rows.map((_, i) => (i < old.length ? i : -1))
    const kept = new Set(pairs)
    for (let at = 0; at < old.length; at++) if (!kept.has(at)) remove(groups.get(at)!)
    let end = 0
    for (const [i, at] of pairs.entries()) {
      if (at < 0) sections.push({ from: end, to: end, text: section(path, rows[i]!, true) })
      else {
        editTable(groups.get(at)!, [...path, at], old[at]!, rows[i]!)
        end = groups.get(at)!.at(-1)!.to
      }
    }
  }

  editTable(statementsOf(text), [], before, after)
  return spliced(text, [...splices, ...sections])
}
