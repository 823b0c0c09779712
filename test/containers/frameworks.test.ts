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
  // The engine may have no network, so `install` finds its packages in the cache that each walled project has.
  const unpack = `cd /state/projects && mkdir .packages && tar -x -C .packages
    for name in ${Object.keys(projects).join(' ')}; do
      mkdir -p $name/cache && chmod o+x $name && cp -al .packages $name/cache/packages
    done && rm -r .packages`
  const shrimp = await fleet.idOf('shrimp')
  await Bun.$`tar -c -C ${PACKAGES} . | docker exec -i ${shrimp} sh ops/containers/as-owner sh -c ${unpack}`
}, BUILD_MS)

afterAll(() => fleet.down(), BUILD_MS)

testFrameworks(fleet, projects)
