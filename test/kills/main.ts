// `npm run test:kills -- [COUNT]`: kills and restarts a fleet's processes while it is in use. SEED sets the order.

import { ensureTool } from '../../ops/launcher/tools'
import { startFleet } from '../support/fleet'
import { removeScratch } from '../support/scratch'
import { ShareService } from '../support/share-service'
import { ensureTestTools } from '../support/tools'
import { seeded } from '../support/wait'
import { Storm } from './storm'
import { blows, Victims } from './victims'
import { appWrites } from './workloads/app-writes'
import { builds } from './workloads/builds'
import { appDownloads, DRIPPING_APP, ownersDownloads } from './workloads/downloads'
import { saves, uploads } from './workloads/files'
import { lines } from './workloads/lines'
import { pushes } from './workloads/pushes'
import { SECRET, strangers } from './workloads/strangers'
import { visits } from './workloads/visits'

/** Blows come this far apart at most, so that they often overlap a restart. */
const MOST_GAP_MS = 1200
/** After this many, every workload must work again. */
const BURST = 35
/** A run this long that never cut a workload off has not tested it. */
const THOROUGH = 300

const [count, seed] = [process.argv[2] ?? 1000, process.env.SEED ?? 64].map(Number)
if (!Number.isInteger(count) || count < 1 || !Number.isInteger(seed))
  throw new Error('Usage: [SEED=7] npm run test:kills -- [COUNT]')
if (process.platform !== 'linux') throw new Error('This finds its victims in /proc, so it needs Linux')
for (const name of Object.keys(process.env)) if (/^(?:NOSE_|BUN_HOT)/.test(name)) delete process.env[name]
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1))
await ensureTestTools()
await ensureTool({ program: 'curl', debian: 'curl' })

const service = new ShareService().start()
const shareUrl = `http://127.0.0.1:${service.frontPort}`
const fleet = await startFleet({ NO_DNS: '1', NOSE_SHARE_SERVICE: service.address }, '--second-gateway')
console.log(`${count} kills with seed ${seed}. The fleet's log is ${fleet.state('fleet.log')}`)
const victims = new Victims(fleet, await fleet.client())
const storm = new Storm(
  [
    await lines(fleet, 'lines-1'),
    await lines(fleet, 'lines-2'),
    saves(fleet),
    uploads(fleet),
    appWrites(fleet),
    await pushes(fleet),
    await builds(fleet),
    visits(fleet),
    ...(await strangers(fleet, (path, options) => fetch(shareUrl + path, options), DRIPPING_APP(SECRET))),
    ...appDownloads(fleet, shareUrl),
    ...ownersDownloads(fleet),
  ],
  seed,
)

const random = seeded(seed)
const struck = {}
for (const blow of blows(random).take(count)) {
  const round = storm.blows.length + 1
  if (round % BURST === 1) await storm.recover()
  await Bun.sleep(random(MOST_GAP_MS))
  await victims.strike(blow, random(1000)).catch((error) => {
    throw new Error(`At seed ${seed}, round ${round}, victim ${blow.victim} never came back`, {
      cause: error,
    })
  })
  storm.note(`${blow.victim} by ${blow.how}`)
  struck[blow.victim] ??= { SIGKILL: 0, SIGTERM: 0, restart: 0 }
  struck[blow.victim][blow.how]++
  if (round % BURST === 0) console.log(`${round} kills in ${Math.round(performance.now() / 1000)} s`)
}
await storm.end()
await fleet.stop()

console.table(struck)
console.table(Object.fromEntries(storm.tallies.map((tally) => [tally.workload.name, tally])), [
  'acknowledged',
  'struck',
  'cut',
  'refused',
])
console.log('struck: a kill fell during the step; cut: and the step failed; refused: it failed between kills')
const untested =
  count < THOROUGH ? [] : storm.tallies.filter(({ struck, cut, refused }) => !struck || !(cut + refused))
for (const { workload } of untested) console.error(`${workload.name} was never interrupted`)
const failures = storm.faults.length + untested.length
console.log(`${count} kills with seed ${seed}: ${failures} failed`)
if (failures === 0) removeScratch()
process.exit(failures === 0 ? 0 : 1)
