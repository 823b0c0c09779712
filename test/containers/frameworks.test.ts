// Apps that were not written for Pluto, under Compose: with no Node, and in a folder that they cannot write.

import { afterAll, beforeAll } from 'bun:test'
import { generatedProjects, PACKAGES } from '../frameworks/projects'
import { testFrameworks } from '../frameworks/suite'
import { remoteAndClone } from '../support/checkout'
import { BUILD_MS, Containers } from '../support/compose'

const projects = await generatedProjects()
const fleet = new Containers((await remoteAndClone()).clone)

beforeAll(async () => {
  await fleet.up()
  fleet.tab = await fleet.client()
  // The engine may have no network, so `install` finds its packages in its cache.
  const unpack = 'mkdir -p "$BUN_INSTALL_CACHE_DIR" && tar -x -C "$BUN_INSTALL_CACHE_DIR"'
  const shrimp = await fleet.idOf('shrimp')
  await Bun.$`tar -c -C ${PACKAGES} . | docker exec -i ${shrimp} sh ops/containers/as-owner sh -c ${unpack}`
}, BUILD_MS)

afterAll(() => fleet.down(), BUILD_MS)

testFrameworks(fleet, projects)
