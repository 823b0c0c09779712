// Apps that were not written for Pluto, under `npm start`. test/containers has the same under Compose.

import { afterAll, beforeAll } from 'bun:test'
import { useFleet } from '../support/fleet'
import { Relay } from '../support/ssh'
import { generatedProjects, PACKAGES } from './projects'
import { testFrameworks } from './suite'

const projects = await generatedProjects()
const relay = new Relay()
const fleet = useFleet({ NOSE_RELAY: relay.address, BUN_INSTALL_CACHE_DIR: PACKAGES })

beforeAll(async () => {
  await relay.start()
  relay.admit(await fleet.tab.text(`relay domain=${relay.domain}`))
})
afterAll(() => relay.stop())

testFrameworks(fleet, projects, (name) => ({
  async 'through a share'() {
    await fleet.tab.text(`share ${name}`)
    return `https://${name}.${relay.domain}`
  },
}))
