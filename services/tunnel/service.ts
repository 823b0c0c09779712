import { readFile } from 'node:fs/promises'
import * as v from 'valibot'
import { ifMissing } from '../../shared/base/problem'
import { statePath } from '../../shared/config/paths'
import type { Context, Service } from '../../shared/fleet/service'
import { check } from '../../shared/protocol/requests'
import { Agent } from './agent'
import { changeRelay, describeRelay, KEPT_FILES, RelayChange } from './relay'

const Share = v.object({
  app: v.string(),
  state: v.optional(v.string()),
  hash: v.optional(v.string()),
  until: v.optional(v.pipe(v.string(), v.isoTimestamp())),
})

async function filesToBackUp(): Promise<Record<string, string | undefined>> {
  const names = [...KEPT_FILES.map((name) => `tunnel/${name}`), 'shares/shares.json']
  return Object.fromEntries(
    await Promise.all(
      names.map(async (name) => [name, await readFile(statePath(name), 'utf8').catch(ifMissing)]),
    ),
  )
}

export async function startTunnel(context: Context): Promise<Service> {
  const agent = new Agent(context)
  await agent.load()
  return {
    methods: {
      shares: () => agent.statuses(),
      domains: () => agent.domainStatuses(),
      share: (share: unknown) => agent.share(check(Share, share, 'share')),
      unshare: (app: string) => agent.unshare(app),
      projects: (states: unknown) =>
        agent.follow(check(v.record(v.string(), v.string()), states, 'projects')),
      backup: filesToBackUp,
      async relay(change: unknown): Promise<unknown> {
        if (await changeRelay(check(RelayChange, change, 'relay'))) await agent.reconnect()
        return describeRelay()
      },
    },
    stop: () => agent.stop(),
  }
}
