import { expect, test } from 'bun:test'
import { javascript } from '@codemirror/lang-javascript'
import { ensureSyntaxTree } from '@codemirror/language'
import { EditorState } from '@codemirror/state'
import * as fc from 'fast-check'
import { artAt } from '../../../../services/gateway/client/editor/panes/game/art'
import { fitsBoard } from '../../../../services/gateway/client/editor/panes/game/board'
import { filled } from '../../../../services/gateway/client/editor/panes/game/grid-edits'
import { readGrid, writeGrid } from '../../../../services/gateway/client/editor/panes/game/grid-text'
import { withWords } from '../../../../services/gateway/client/editor/panes/game/note-grid'
import { TileMap } from '../../../../shared/api/shared/game'

/** The cursor is at the ‸. */
function at(code, imports = "import {} from '@/shared/game'\n") {
  const doc = imports + code
  const selection = { anchor: doc.indexOf('‸') }
  const extensions = javascript({ typescript: true })
  const state = EditorState.create({ doc: doc.replace('‸', ''), selection, extensions })
  // A new state parses for only a few milliseconds.
  ensureSyntaxTree(state, state.doc.length, 60_000)
  return artAt(state.update({}).state)
}

test.each([
  ['sprite(`\n  1.‸\n  .1`, 4)', 'sprite'],
  ["sprite('‸')", 'sprite'],
  ["api.sprite('7.‸\\n.5')", 'sprite'],
  ['myOwn(`\n12\n3‸4`)', 'sprite'],
  ["const LEVEL: string = '#‸#'\nfunction init() { new TileMap(LEVEL, {}) }", 'map'],
  ["sound('C4‸')", 'notes'],
  ["const TUNE = [{ notes: 'C‸4' }]", 'notes'],
  ["sound('C4', { wave: 'no‸ise' })", undefined],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source text
  ['sprite(`1‸${more}`)', undefined],
  ["text('be‸ef')", undefined],
  ["sprite('11'‸)", undefined],
])('%j is %s', (code, kind) => expect(at(code)?.kind).toBe(kind))

test('a map knows its tiles, a voice knows its band, and other programs are left alone', () => {
  const { tiles } = at(
    "const wall = sprite('12')\nconst TILES = { '#': wall, b: other }\nnew TileMap('‸.', TILES)",
  )
  expect([...tiles]).toEqual([
    ['#', [['1', '2']]],
    ['b', undefined],
  ])
  expect(at("music({ notes: 'C3', wave: 'sine' }, { step: 120, notes: 'E‸4' })").voices).toEqual([
    { notes: 'E4', step: 120 },
    { notes: 'C3', wave: 'sine' },
  ])
  expect(at("save({ notes: 'buy‸ milk' })", '')).toBeUndefined()
})

test('what is written is what the game reads, and an unchanged grid is the same text', () => {
  const grids = fc.array(fc.array(fc.constantFrom(...'.# \\`\'"${n🌲'), { minLength: 1, maxLength: 5 }), {
    minLength: 1,
    maxLength: 4,
  })
  const texts = fc.constantFrom(['`', '\n    ##\n    .#\n  '], ['`', '\n\t#'], ["'", '#.\\n.#'], ['"', ''])
  fc.assert(
    fc.property(texts, grids, ([quote, raw], grid) => {
      expect(writeGrid(raw, quote, readGrid(raw))).toBe(raw)
      const written = writeGrid(raw, quote, grid)
      if (written === undefined) return void expect(grid.flat()).toContain(' ')
      const map = new TileMap(new Function(`return ${quote}${written}${quote}`)(), {})
      expect(grid.map((row, y) => row.map((_, x) => map.get(x, y) || ' '))).toEqual(grid)
    }),
    { seed: 21, numRuns: 500 },
  )
  expect(readGrid('\\u2588')).toBeUndefined()
})

test('fill stops at edges, and notes keep their bars', () => {
  expect(filled(readGrid('.#.\n#\n...'), { x: 2, y: 0 }, 'o', '.').map((row) => row.join(''))).toEqual([
    '.#o',
    '#oo',
    'ooo',
  ])
  expect(withWords('\n  Bb3 - |\\nC4\n', ['Bb3', '.', 'D4', '-'])).toBe('\n  Bb3 . |\\nD4 -\n')
})

test('a board has up to 1,000 cells a side, and 40,000 in all', () => {
  expect([fitsBoard(1000, 40), fitsBoard(1001, 1), fitsBoard(201, 200)]).toEqual([true, false, false])
})
