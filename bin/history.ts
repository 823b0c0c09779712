// List the lines typed in the terminal, oldest first. A line that starts with a space is not kept.

import type { ShapeDetails } from '@/shared/types'
import { checkCount } from '@/values'
import { readHistory } from '../shared/shell/history'

export const shape: ShapeDetails = {
  params: { lines: { short: 'n', description: 'only this many of the newest' } },
  examples: ['history 20', 'history | grep fetch'],
}

export default async function (lines?: number): Promise<string[]> {
  const all = await readHistory()
  return lines === undefined ? all : all.slice(Math.max(0, all.length - checkCount('lines', lines)))
}
