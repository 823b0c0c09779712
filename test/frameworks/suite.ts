import { afterAll, beforeAll, describe, expect, test } from 'bun:test'
import { join } from 'node:path'
import { launchBrowser } from '../support/browser'
import { must } from '../support/checkout'
import { visit } from './visits'

/** The generators and the builds, on a slow machine. */
const SLOW_MS = 600_000

/** What the owner types, once the folder is there. */
const STEPS = { express: 'install', react: 'install', vite: 'install; build', svelte: 'install; build' }

/** Brings each project to the fleet, and visits it on the LAN and at any further addresses. */
export function testFrameworks(fleet, projects, addressesOf = () => ({})) {
  let browser = null
  beforeAll(async () => {
    browser = await launchBrowser()
  })
  afterAll(() => browser.close())

  describe.each(Object.keys(projects))('%s', (name) => {
    test(
      STEPS[name],
      async () => {
        await must(['cp', '-R', projects[name], join(fleet.dir, name)])
        await fleet.tab.text(`project ${name}; ${STEPS[name]}`)
        expect(await fleet.tab.value('apps | get name')).toContain(name)
      },
      SLOW_MS,
    )

    test.each(
      Object.entries({
        'over HTTP': () => `http://${name}.localhost:${fleet.env.NOSE_HTTP_PORT}`,
        'over HTTPS': () => `https://${name}.nose-pluto.local:${fleet.env.NOSE_HTTPS_PORT}`,
        ...addressesOf(name),
      }),
    )('serves %s', async (_, address) => visit(browser, name, await address()))

    test('keeps its sources private', async () => {
      for (const path of ['/package.json', '/bun.lock'])
        expect(await fleet.page(name, path)).not.toMatch(/"(?:devD|d)ependencies"/)
    })
  })
}
