/// <reference lib="dom" />
// List the commands. Each name is a link to its help.

import type { Child } from 'hono/jsx'
import { terminal } from '@/browser'
import type { ShapeDetails } from '@/shared/types'

export const shape: ShapeDetails = { examples: ['commands'] }

export default function (): Child {
  return (
    <div class="columns">
      {terminal.commands().map(({ name }) => (
        <a href={`#help-${name}`} data-run={`help ${name}`}>
          {name}
        </a>
      ))}
    </div>
  )
}
