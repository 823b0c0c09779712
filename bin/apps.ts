// List the webapps, with their addresses, state and memory, and whether each is walled and private.
// A stale app is serving its last good code, because the newest did not start.
// One that is off has nothing to run yet, and its note says what to do.

import type { Row, ShapeDetails } from '@/shared/types'
import { config } from '../shared/config/config'
import { flatName } from '../shared/config/names'
import type { AppStatus } from '../shared/projects/apps'
import { withUnits } from '../shared/values/marks'
import { askService, urlOf } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['apps', 'apps | where state = awake'] }

/** The address for Windows and Linux, which resolve only two labels under .local. */
function flatUrl(app: string): string | null {
  const url = new URL(urlOf(app))
  const name = flatName(app, config().host)
  if (!name || (config().noDns && url.hostname.endsWith('.localhost'))) return null
  return url.hostname.endsWith('.localhost')
    ? new URL(`https://${name}:${config().httpsPort}`).origin
    : url.origin.replace(url.hostname, name)
}

/** A program that exits says why in the last line that it printed. */
function summaryOf(fault: string): string {
  const [first = '', ...rest] = fault.split('\n')
  return first.startsWith('It exited') && rest.length > 0 ? `${first}: ${rest.findLast(Boolean)}` : first
}

export default async function (): Promise<Row[]> {
  const apps = await askService<AppStatus[]>('webapps', 'apps')
  const hasFlatNames = apps.some(({ name }) => flatUrl(name))
  const hasNotes = apps.some(({ advice, fault }) => advice ?? fault)
  return apps.map(({ name, state, memory, advice, fault, isPrivate, isWalled }) =>
    withUnits(
      {
        name,
        url: urlOf(name),
        state,
        memory,
        walled: isWalled ?? false,
        private: isPrivate ?? false,
        ...(hasFlatNames && { also: flatUrl(name) }),
        ...(hasNotes && { note: fault ? summaryOf(fault) : (advice ?? null) }),
      },
      { memory: 'bytes' },
    ),
  )
}
