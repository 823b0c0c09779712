// Finds the sprite, map or tune whose text the cursor is in.

import { syntaxTree } from '@codemirror/language'
import type { EditorState, Text } from '@codemirror/state'
import type { SyntaxNode } from '@lezer/common'
import type { Voice } from '../../../../../../shared/games/host'
import { type Grid, readGrid, textOf } from './grid-text'

type Kind = 'sprite' | 'map' | 'notes'

/** A string as it is written: `raw` is what stands between its quotes, from `from` to `to`. */
export type Art = {
  kind: Kind
  from: number
  to: number
  raw: string
  quote: string
  /** For a map: the characters that it has sprites for, each with its picture if that is in this file. */
  tiles: Map<string, Grid | undefined>
  /** For a tune: its own voice, and then those that play with it. */
  voices: Voice[]
}

/** `at` is the argument or the property where the text is used. */
type Use = { kind: Kind; at: SyntaxNode }

const CALLS = new Map<string, Kind>([
  ['sprite', 'sprite'],
  ['TileMap', 'map'],
  ['sound', 'notes'],
])
/** Imports come first, so a large file need not be read to its end at each key. */
const IMPORTS_LENGTH = 20_000

export const usesGameApi = (doc: Text): boolean =>
  doc.sliceString(0, IMPORTS_LENGTH).includes('@/shared/game')

class Reader {
  constructor(private readonly state: EditorState) {}

  private source(node: SyntaxNode | null | undefined): string {
    return node ? this.state.sliceDoc(node.from, node.to) : ''
  }

  /** Nothing unless it is a whole string, with no `${…}` in it. */
  rawOf(node: SyntaxNode | null | undefined): string | undefined {
    if (!node || !/^(?:Template)?String$/.test(node.name) || node.getChild('Interpolation')) return undefined
    return /^(['"`])(.*)\1$/s.exec(this.source(node))?.[2]
  }

  private named(type: string, name: string): SyntaxNode[] {
    const found: SyntaxNode[] = []
    syntaxTree(this.state).iterate({
      enter: (each) => {
        if (each.name === type && this.source(each.node) === name) found.push(each.node)
      },
    })
    return found
  }

  /** What a variable was given, or else the node itself. */
  private valueOf(node: SyntaxNode | null | undefined): SyntaxNode | undefined {
    if (!node || !/^(?:VariableName|PropertyDefinition)$/.test(node.name)) return node ?? undefined
    let at = this.named('VariableDefinition', this.source(node))[0]?.nextSibling
    if (at?.name === 'TypeAnnotation') at = at.nextSibling
    return (at?.name === 'Equals' && at.nextSibling) || undefined
  }

  private keyOf(property: SyntaxNode): string {
    const raw = this.rawOf(property.firstChild)
    return raw === undefined ? this.source(property.firstChild) : (textOf(raw) ?? '')
  }

  private propertiesOf(object: SyntaxNode | null | undefined): Map<string, SyntaxNode | undefined> {
    const properties = this.valueOf(object)?.getChildren('Property') ?? []
    return new Map(properties.map((each) => [this.keyOf(each), this.valueOf(each.lastChild)]))
  }

  private directUse(at: SyntaxNode): Use | undefined {
    const { parent, prevSibling } = at
    if (parent?.name === 'Property' && prevSibling)
      return this.keyOf(parent) === 'notes' ? { kind: 'notes', at: parent } : undefined
    if (parent?.name !== 'ArgList' || prevSibling?.name !== '(') return undefined
    const kind = CALLS.get(this.source(parent.prevSibling).split('.').at(-1)!)
    return kind && { kind, at }
  }

  useOf(text: SyntaxNode): Use | undefined {
    const direct = this.directUse(text)
    if (direct) return direct
    let name = text.prevSibling?.name === 'Equals' ? text.prevSibling.prevSibling : null
    if (name?.name === 'TypeAnnotation') name = name.prevSibling
    const mentions = name?.name === 'VariableDefinition' ? this.named('VariableName', this.source(name)) : []
    const [use] = mentions.flatMap((mention) => this.directUse(mention) ?? [])
    // A game may pass its sprites through a function of its own.
    return use ?? ((this.pictureIn(text)?.length ?? 0) > 1 ? { kind: 'sprite', at: text } : undefined)
  }

  private pictureIn(text: SyntaxNode | undefined): Grid | undefined {
    const grid = readGrid(this.rawOf(text) ?? '?')
    const isPicture = grid?.every(
      (row) => row.length === grid[0]!.length && /^[\da-f.]+$/i.test(row.join('')),
    )
    return isPicture ? grid : undefined
  }

  tilesFor({ at }: Use): Art['tiles'] {
    const tiles = [...this.propertiesOf(at.nextSibling?.nextSibling)].filter(([key]) => [...key].length === 1)
    const pictureOf = (call?: SyntaxNode): Grid | undefined =>
      this.pictureIn(this.valueOf(call?.getChild('ArgList')?.firstChild?.nextSibling))
    return new Map(tiles.map(([key, call]) => [key, pictureOf(call)]))
  }

  /** Settings that are worked out as the game runs are left at their defaults. */
  private voiceOf(object: SyntaxNode | null | undefined): Voice {
    const settings = this.propertiesOf(object)
    const number = (name: string): number | undefined => {
      const value = Number(this.source(settings.get(name)).replaceAll('_', '') || Number.NaN)
      return Number.isNaN(value) ? undefined : value
    }
    return {
      notes: textOf(this.rawOf(settings.get('notes')) ?? '') ?? '',
      wave: this.rawOf(settings.get('wave')) as Voice['wave'],
      step: number('step'),
      volume: number('volume'),
    }
  }

  voicesFor({ at }: Use, raw: string): Voice[] {
    const own = at.name === 'Property' ? at.parent : at.nextSibling?.nextSibling
    const others = at.name === 'Property' ? (own?.parent?.getChildren('ObjectExpression') ?? []) : []
    return [
      { ...this.voiceOf(own), notes: textOf(raw) ?? raw },
      ...others.filter(({ from }) => from !== own?.from).map((other) => this.voiceOf(other)),
    ]
  }
}

export function artAt(state: EditorState): Art | undefined {
  if (state.readOnly || !usesGameApi(state.doc)) return undefined
  const { head } = state.selection.main
  const inner = syntaxTree(state).resolveInner(head, 0)
  const text = inner.name === 'Escape' ? inner.parent! : inner
  const reader = new Reader(state)
  const raw = reader.rawOf(text)
  const use = raw === undefined ? undefined : reader.useOf(text)
  if (raw === undefined || !use) return undefined
  return {
    kind: use.kind,
    from: text.from + 1,
    to: text.to - 1,
    raw,
    quote: state.sliceDoc(text.from, text.from + 1),
    tiles: use.kind === 'map' ? reader.tilesFor(use) : new Map(),
    voices: use.kind === 'notes' ? reader.voicesFor(use, raw) : [],
  }
}
