// Put an app on the internet, and show its address and a QR code.

import { encode } from 'uqr'
import { Problem } from '@/problem'
import type { CommandOutput, Project, ShapeDetails } from '@/shared/types'
import { ask, cancelSignal } from '@/terminal'
import { hashPassword } from '../shared/auth/login'
import type { Bus } from '../shared/fleet/bus'
import { whyNoApp } from '../shared/projects/advice'
import { privacyFile } from '../shared/projects/privacy'
import { stateIds } from '../shared/projects/project-state'
import { checkProject } from '../shared/projects/projects'
import { hasWall, whyNoWalls } from '../shared/projects/walls'
import { isApp, webappOf } from '../shared/projects/webapp'
import type { ShareStatus } from '../shared/protocol/messages'
import { currentProject } from './lib/current-project'
import { readDuration } from './lib/duration'
import { withFleet } from './lib/fleet'

export const shape: ShapeDetails = {
  params: {
    password: { short: 'p', description: 'ask for a password that visitors must give' },
    for: { description: 'end by itself after this long, such as 30m, 2h or 7d' },
  },
  examples: ['mkproject picnic; share for=2h'],
}

const WAIT_MS = 20_000

/** The share once it is online or has failed. A relay's first certificate takes a few seconds. */
async function settled(bus: Bus, app: string): Promise<ShareStatus | undefined> {
  for (const deadline = Date.now() + WAIT_MS; ; await Bun.sleep(50)) {
    cancelSignal().throwIfAborted()
    const found = (await bus.ask<ShareStatus[]>('tunnel', 'shares')).find((share) => share.app === app)
    if (!found || !/^connecting| yet\b/.test(found.status) || Date.now() > deadline) return found
  }
}

function qrCode(url: string): { picture: unknown; text: string } {
  const { data: rows, size } = encode(url, { border: 3 })
  const path = rows.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ''))).join('')
  const lines = rows
    .filter((_, y) => y % 2 === 0)
    .map((row, y) =>
      row.map((top, x) => '█▄▀ '[Number(top) + 2 * Number(rows[y * 2 + 1]?.[x] ?? true)]).join(''),
    )
  const picture = (
    <svg
      viewBox={`0 0 ${size} ${size}`}
      width={size * 5}
      role="img"
      aria-label={`QR code for ${url}`}
      shape-rendering="crispEdges"
      style="display:block;background:#fff"
    >
      <path d={path} fill="#000" />
    </svg>
  )
  return { picture, text: lines.join('\n') }
}

export default async function (app?: Project, password = false, for_?: string): Promise<CommandOutput> {
  const name = checkProject(app ?? currentProject())
  if (!isApp(name)) throw new Problem(`${name} has no app to share`, whyNoApp(name))
  const lasts = for_ === undefined ? undefined : readDuration(for_)
  const chosen = password ? await ask('Password for visitors:', { hidden: true }) : undefined
  if (chosen === '') throw new Problem('The password is empty, so nothing was shared')
  const hash = chosen && (await hashPassword(chosen))

  const [thirdParty, share] = await withFleet(
    async (bus) =>
      [
        await bus.ask<string | null>(
          'tunnel',
          'share',
          {
            app: name,
            state: stateIds()[name],
            hash,
            until: lasts && new Date(Date.now() + lasts).toISOString(),
          },
          WAIT_MS,
        ),
        await settled(bus, name),
      ] as const,
  )
  if (share?.status !== 'online')
    throw new Problem(
      `${name} is not online (${share?.status ?? 'it has lapsed'})`,
      share && `It goes on trying: see shares. To stop that: unshare ${name}`,
    )

  const url = share.url!
  const privacy = await privacyFile(name).read()
  const notes = [
    thirdParty &&
      `Its traffic passes through ${thirdParty}, a third party, and the address changes on every connection and after some hours. For one that lasts, see: help relay`,
    privacy
      ? `It is private, so visitors get in only ${privacy.hash ? 'with the household’s password' : 'where it has exceptions'}.`
      : share.password && 'Visitors need the password.',
    webappOf(name).start &&
      !hasWall(name) &&
      (whyNoWalls()
        ? `Warning: it has no wall: ${whyNoWalls()}.`
        : `Warning: it has no wall, so whoever breaks into it can reach more than its own files. Type: wall ${name}`),
    share.until
      ? `It ends at ${new Date(share.until).toLocaleString('sv').slice(0, 16)}.`
      : `End it with: unshare ${name}`,
  ]
    .filter(Boolean)
    .join('\n')
  const { picture, text } = qrCode(url)
  const html = (
    <div>
      {name} is public at <a href={url}>{url}</a>
      {picture}
      {notes}
    </div>
  )
  return { text: `${name} is public at ${url}\n${text}\n${notes}`, html: String(html) }
}
