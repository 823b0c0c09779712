import { type Document, isPair, isScalar, isSeq, visit } from 'yaml'
import { fromJs } from '../../values/convert'
import { equal, fieldOf, type Row, type Value } from '../../values/value'
import { versionAmong } from '../../values/versions'
import { equalInOrder, isSameKind } from '../edit/brackets'
import { isRelated, pairItems } from '../edit/pairs'
import { type Splice, spliced, withPlainLines } from '../edit/text'
import { type Format, FormatProblem, LAYOUT_LOST, lineAt, type Reading } from '../format'
import { IS_VERSION } from '../table/numbers'
import { parseYaml, valueOfAll } from './read'
import { inline, YamlEditor } from './update'
import { rememberStyles, writeYaml } from './write'

function editDocuments(
  editor: YamlEditor,
  documents: Document.Parsed[],
  old: Value[],
  values: Value[],
): string {
  const { text } = editor
  const startOf = (at: number): number => (at === 0 ? 0 : (documents[at]?.range[0] ?? text.length))
  const parts = pairItems(old, values).map((at, i) => {
    const node = documents[at]?.contents
    if (node && equalInOrder(old[at]!, values[i]!)) return text.slice(startOf(at), startOf(at + 1))
    const edited = node ? editor.inPlace(node, old[at]!, values[i]!) : undefined
    if (!node || edited === undefined) return writeYaml(values[i]!)
    return spliced(
      text,
      [{ from: node.range[0], to: editor.endOf(node), text: edited }],
      startOf(at),
      startOf(at + 1),
    )
  })
  return parts.map((part, i) => (i === 0 || /^---/m.test(part) ? part : `---\n${part}`)).join('')
}

/** The text, with its value written out for each alias whose anchor the edit has removed. */
function withoutOrphans(text: string, documents: Document.Parsed[], edited: string): string {
  const anchors = new Set(edited.match(/(?<=&)[^\s,[\]{}]+/g))
  const splices: Splice[] = []
  for (const document of documents)
    visit(document, {
      Alias(_, alias) {
        if (anchors.has(alias.source)) return
        const value = fromJs(alias.resolve(document)!.toJS(document, { mapAsMap: true, maxAliasCount: -1 }))
        splices.push({ from: alias.range![0], to: alias.range![1], text: inline(value, '', true) })
      },
    })
  return spliced(text, splices)
}

/** Whether all that was changed came out as wanted. The rest may differ, where an alias follows its anchor. */
function hasChanges(found: Value, old: Value | undefined, wanted: Value): boolean {
  if (equal(found, wanted) || (old !== undefined && equal(old, wanted))) return true
  if (old === undefined || !isSameKind(old, wanted) || !isSameKind(found, wanted)) return false
  const part = (value: Value, key: string): Value | undefined => fieldOf(value as Row, key)
  const isGone = (key: string): boolean => part(wanted, key) !== undefined || part(found, key) === undefined
  return (
    Object.keys(old!).every(isGone) &&
    Object.keys(wanted!).every((key) =>
      hasChanges(part(found, key) ?? null, part(old, key), part(wanted, key)!),
    )
  )
}

function update(text: string, value: Value, reading: Reading): string | undefined {
  const { tell } = reading
  const { documents, values } = parseYaml(text)
  const old = valueOfAll(values)
  if (old === null && !/^[^#\n]/m.test(text)) return text.trimStart() + writeYaml(value)
  if (!isRelated(old, value)) return undefined
  for (const document of documents) rememberStyles(document)
  const wanted = values.length > 1 && (value as Value[]).length > 0 ? (value as Value[]) : [value]
  const editor = new YamlEditor(text)
  const edited = editDocuments(editor, documents, values, wanted)
  const expanded = withoutOrphans(text, documents, edited)
  if (expanded !== text) return update(expanded, value, reading)
  try {
    const found = parseYaml(edited).values
    for (const notice of editor.notices) tell(notice)
    if (equal(found, wanted)) return edited
    if (/\*\S/.test(text) && hasChanges(found, values, wanted)) {
      tell('a value with an anchor has changed, and so has every alias of it.')
      return edited
    }
  } catch (error) {
    // Such as an alias that has moved above its anchor.
    if (!(error instanceof FormatProblem)) throw error
  }
  tell(LAYOUT_LOST)
  return wanted.map((item) => writeYaml(item)).join('---\n')
}

/** YAML says that 3.10 is a number, which is rarely what the author of `python: [3.9, 3.10]` meant. */
function tellOfVersion(document: Document.Parsed, text: string, { tell }: Reading): void {
  const sourceOf = (node: unknown): string => (isScalar(node) && node.source) || ''
  visit(document, {
    Scalar(_, node, path) {
      if (typeof node.value !== 'number' || !/^\d+\.[1-9]0$/.test(sourceOf(node))) return undefined
      const [parent, pair] = [path.at(-1), path.findLast(isPair)]
      const isAmongVersions =
        isSeq(parent) && parent.items.length < 100 && versionAmong(parent.items.map(sourceOf))?.isSure
      if (!isAmongVersions && !IS_VERSION.test(sourceOf(pair?.key))) return undefined
      tell(
        `read ${node.source} at line ${lineAt(text, node.range![0])} as the number ${node.value}. If it is a version, put it in quotes.`,
      )
      return visit.BREAK
    },
  })
}

export const yaml: Format = {
  read(source, reading) {
    const { tell } = reading
    const text = source.replace(/\r+\n?/g, '\n')
    const { documents, values } = parseYaml(text)
    if (/!|\b0\d|\.\d*0\b/.test(text)) for (const document of documents) rememberStyles(document)
    if (/\.[1-9]0\b/.test(text)) for (const document of documents) tellOfVersion(document, text, reading)
    if (/\.(?:inf|nan)/i.test(text))
      for (const document of documents)
        visit(document, {
          Scalar(_, node) {
            if (typeof node.value !== 'number' || Number.isFinite(node.value)) return undefined
            tell(
              `read ${node.source} at line ${lineAt(text, node.range![0])} as nil, since every number here is finite.`,
            )
            return visit.BREAK
          },
        })
    return valueOfAll(values)
  },
  write: (value) => writeYaml(value),
  update: (source, value, reading) => withPlainLines(source, (text) => update(text, value, reading)),
}
