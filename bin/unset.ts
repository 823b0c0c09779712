// Remove variables.

import { Problem } from '@/problem'
import type { Name, ShapeDetails } from '@/shared/types'
import { currentTask } from '../shared/shell/task'

export const shape: ShapeDetails = { examples: [{ code: 'x = 5; unset x; vars', value: [] }] }

export default function (name: Name[]): void {
  const { variables } = currentTask().session
  for (const variable of name)
    if (!variables.unset(variable)) throw new Problem(`There is no variable named ${variable}`)
}
