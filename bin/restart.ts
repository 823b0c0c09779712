// Restart a service, or an app.

import type { Project, ShapeDetails } from '@/shared/types'
import { cancelSignal } from '@/terminal'

import { didYouMean } from '../shared/base/nearest'
import { Problem } from '../shared/base/problem'
import { SERVICES } from '../shared/fleet/redis'
import { whyNoApp } from '../shared/projects/advice'
import { APP_START_MS } from '../shared/projects/apps'
import { listProjects } from '../shared/projects/projects'
import { listApps } from '../shared/projects/webapp'
import { askService, withFleet } from './lib/fleet'

export const shape: ShapeDetails = { examples: ['restart tunnel'] }

const WAIT_MS = 30_000

export default async function (name: Project): Promise<string> {
  const service = SERVICES.find((known) => known === name)
  if (name === 'redis' || name === 'caddy')
    throw new Problem(`${name} is restarted from the host`, `Run there: nose restart ${name}`)
  if (!service && listApps().includes(name))
    return askService('webapps', 'restartApp', name, APP_START_MS).then(() => `Restarted ${name}`)
  if (!service && listProjects().includes(name))
    throw new Problem(`${name} has no app to restart`, whyNoApp(name))
  if (!service)
    throw new Problem(
      `There is no service or app named ${name}`,
      didYouMean(name, [...SERVICES, ...listApps()]) ?? `The services are ${SERVICES.join(', ')}.`,
    )

  return withFleet(async (bus) => {
    const oldRun = await bus.ask<string>(service, 'restart')
    // This command runs inside shrimp, so it cannot wait for that one.
    if (service === 'shrimp') return 'Restarting shrimp'
    for (const deadline = Date.now() + WAIT_MS; Date.now() < deadline; await Bun.sleep(50)) {
      cancelSignal().throwIfAborted()
      if ((await bus.ask<string>(service, 'run', undefined, 300).catch(() => oldRun)) !== oldRun)
        return `Restarted ${service}`
    }
    throw new Problem(`${service} has not come back`, `On the host, see: nose logs ${service}`)
  })
}
