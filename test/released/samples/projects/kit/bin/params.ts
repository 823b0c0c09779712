// Take one parameter of each plain type.
// Usage: params <text> [more]
import type { CommandName, Name, Printable, Project, Row, ShapeDetails, Value } from '@/shared/types'

export const shape: ShapeDetails = {
  params: { count: { short: 'n', description: 'how many' }, ignoreCase: { short: 'i' } },
  examples: ['params a', { code: 'params b' }],
}

export default function (
  text: string,
  count = 1,
  ignoreCase = false,
  side: 'left' | 'right' = 'left',
  pattern?: RegExp,
  row?: Row,
  value?: Value,
  project?: Project,
  command?: CommandName,
  name?: Name,
  printed?: Printable,
) {
  return { text, count, ignoreCase, side, pattern: pattern?.source, row, value, project, command, name, printed }
}
