// The way in to the git remotes. Their code loads at the first request, or to settle a push that was cut off.

import { Hono } from 'hono'
import { namesIn } from '../../../shared/base/files'
import { messageOf } from '../../../shared/base/problem'
import { statePath } from '../../../shared/config/paths'
import type { Context } from '../../../shared/fleet/service'

export const gitRoutes = (context: Context): Hono =>
  new Hono().all('/:project/:path{.+}', async (c) =>
    (await import('./serve')).serveGit(context, c.req.raw, c.req.param('project'), `/${c.req.param('path')}`),
  )

export async function settleCutOffPushes({ log }: Context): Promise<void> {
  if (!namesIn(statePath('shrimp', 'pushes')).some((name) => name.endsWith('.json'))) return
  const { settleAll } = await import('../../../shared/projects/git/journal')
  await settleAll().catch((error) => log.error(`A push that was cut off: ${messageOf(error)}`))
}
