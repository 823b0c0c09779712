// What the painter's tools do. Each gives a new grid. `blank` fills what a short row lacks.

import type { Grid } from './grid-text'

export type Cell = { x: number; y: number }

export const widthOf = (grid: Grid): number => grid.reduce((most, row) => Math.max(most, row.length), 1)

const padded = (row: string[], width: number, blank: string): string[] =>
  Array.from({ length: width }, (_, x) => row[x] ?? blank)

export const resized = (grid: Grid, width: number, height: number, blank: string): Grid =>
  Array.from({ length: Math.max(1, height) }, (_, y) => padded(grid[y] ?? [], Math.max(1, width), blank))

export function painted(grid: Grid, { x, y }: Cell, ink: string, blank: string): Grid {
  const row = grid[y]
  return row ? grid.with(y, padded(row, Math.max(row.length, x + 1), blank).with(x, ink)) : grid
}

export function filled(grid: Grid, start: Cell, ink: string, blank: string): Grid {
  const result = resized(grid, widthOf(grid), grid.length, blank)
  const old = result[start.y]?.[start.x]
  if (old === undefined || old === ink) return grid
  const todo = [start]
  for (const { x, y } of todo) {
    if (result[y]?.[x] !== old) continue
    result[y]![x] = ink
    todo.push({ x: x - 1, y }, { x: x + 1, y }, { x, y: y - 1 }, { x, y: y + 1 })
  }
  return result
}

export const mirrored = (grid: Grid, blank: string): Grid =>
  resized(grid, widthOf(grid), grid.length, blank).map((row) => row.reverse())
