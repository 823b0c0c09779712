// The first release's own upgrade script must be able to build and start today's containers.
// An engine with no network has only the packages in today's bun.lock, so that must list the first release's too.

import { expect, test } from 'bun:test'
import { commitProject, FIRST_RELEASE, hasFirstRelease, remoteAndClone } from '../support/checkout'
import { BUILD_MS, Containers } from '../support/compose'

test.if(await hasFirstRelease())(
  'the first release upgrades to this one, and keeps its session and apps',
  async () => {
    const { remote, clone } = await remoteAndClone(FIRST_RELEASE)
    const fleet = new Containers(clone)
    try {
      await fleet.up()
      const tab = await fleet.client()
      await tab.text('kept = 1; mkproject hello; versions project=hello')
      const now = await commitProject(remote)
      expect((await fleet.nose(['upgrade'])).output).toEndWith(`Upgraded from ${FIRST_RELEASE} to ${now}\n`)
      expect(await tab.value('[kept (versions project=hello | length)]')).toEqual([1, 1])
      expect(await fleet.page('hello')).toContain('Hello from hello')
      const images = new Set()
      for (const service of ['gateway', 'shrimp', 'webapps']) images.add((await fleet.inspect(service)).Image)
      expect(images.size).toBe(1)
      expect(await tab.value('(services | first).version')).toContain(now)
    } finally {
      await fleet.down()
    }
  },
  BUILD_MS,
)
