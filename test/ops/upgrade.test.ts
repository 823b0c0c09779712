// The first release's own upgrade script and launcher must be able to start today's code.

import { expect, test } from 'bun:test'
import { commitProject, FIRST_RELEASE, hasFirstRelease, remoteAndClone } from '../support/checkout'
import { Fleet, fleetSettings } from '../support/fleet'
import { until } from '../support/wait'

test.if(await hasFirstRelease())(
  'the first release upgrades to this one, and keeps its session and apps',
  async () => {
    const { remote, clone } = await remoteAndClone(FIRST_RELEASE)
    const fleet = await new Fleet(fleetSettings()).start(['npm', 'start'], clone)
    try {
      const tab = await fleet.client()
      await tab.text('kept = 1; mkproject hello; versions project=hello')
      const now = await commitProject(remote)
      await tab.text('upgrade')
      await until(() => Bun.file(fleet.state('upgrade/result')).exists(), 120_000)
      await tab.next('notice', ({ data }) => data.startsWith(`Upgraded from ${FIRST_RELEASE} to ${now}`))
      expect(await tab.value('[kept (versions project=hello | length)]')).toEqual([1, 1])
      expect(await fleet.page('hello')).toContain('Hello from hello')
      expect(await tab.value('(services | first).version')).toContain(now)
    } finally {
      await fleet.stop()
    }
  },
  240_000,
)
