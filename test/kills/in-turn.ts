// The storm for containers, which are slow to come back: one blow at a time, and the lighter workloads.

import { expect } from 'bun:test'
import { Storm } from './storm'
import { lines } from './workloads/lines'
import { strangers } from './workloads/strangers'
import { visits } from './workloads/visits'

const SERVICES = ['gateway', 'shrimp', 'webapps', 'tunnel', 'redis', 'caddy']

/** `fleet` has `restart(service)` and `kill(service)`. `throughShare` fetches the app `vault` from outside. */
export async function expectToSurviveInTurn(fleet, throughShare) {
  const storm = new Storm([
    await lines(fleet, 'lines-1'),
    await lines(fleet, 'lines-2'),
    visits(fleet),
    ...(await strangers(fleet, throughShare)),
  ])
  try {
    for (const how of ['restart', 'kill'])
      for (const service of SERVICES) {
        await storm.recover()
        storm.note(`${service} by ${how}`)
        await fleet[how](service)
        await fleet.healthy(60_000)
      }
  } finally {
    await storm.end()
  }
  await (await fleet.client()).text('unshare vault')
  expect(storm.faults).toEqual([])
}
