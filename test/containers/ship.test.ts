// `ship`, and what it writes on a Docker Swarm of one machine.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { writeFileSync } from 'node:fs'
import { run } from '../../shared/base/run'
import { must } from '../support/checkout'
import { BUILD_MS } from '../support/compose'
import { useFleet } from '../support/fleet'
import { eventually, freePort, until } from '../support/wait'

const SECRET = 'open $esame, 64'
const SWARM_MS = 120_000
const fleet = useFleet()
const docker = (...args) => must(['docker', ...args])
const linesOf = async (...args) => (await docker(...args)).split('\n').filter(Boolean)
const ports = { crowd: freePort(), family: freePort() }
const get = (app, path = '/', options = {}) => fetch(`http://127.0.0.1:${ports[app]}${path}`, options)
const containersOf = (service) =>
  linesOf('ps', '-q', '--filter', `name=${service}`, '--filter', 'health=healthy')
let isOurSwarm = false

async function ship(app, flags) {
  await fleet.tab.text(`ship ${app} force=true ${flags}`)
  const folder = `${fleet.dir}/_shipped/${app}`
  writeFileSync(`${folder}/settings`, `HTTP_PORT=${ports[app]}\nHTTPS_PORT=${ports[app] + 1000}\n`)
  await must(['sh', `${folder}/deploy`])
}

const crowd = (release) => `import { hostname } from 'node:os'
import { projectName } from '@/project'
export default async (request, server) => {
  await Bun.sleep(20)
  return { release: ${release}, host: hostname(), app: projectName(), key: process.env.KEY, url: request.url }
}`

beforeAll(async () => {
  isOurSwarm = (await docker('info', '-f', '{{.Swarm.LocalNodeState}}')) === 'inactive'
  const address = `127.0.0.1:${freePort()}`
  if (isOurSwarm) await docker('swarm', 'init', '--advertise-addr', address, '--listen-addr', address)
})

afterAll(async () => {
  await run(['docker', 'stack', 'rm', ...Object.keys(ports)], { env: process.env })
  for (const app of Object.keys(ports)) {
    await until(async () => !(await docker('ps', '-aq', '--filter', `name=${app}_`)), SWARM_MS)
    await docker('volume', 'rm', '-f', `${app}_data`, `${app}_caddy`)
    for (const image of await linesOf('images', '--format', '{{.Repository}}:{{.Tag}}', `localhost/${app}`))
      await docker('rmi', '--no-prune', image)
  }
  if (isOurSwarm) await docker('swarm', 'leave', '--force')
}, BUILD_MS)

test(
  'three replicas serve the app, its pub/ and its secret, which is not in the image',
  async () => {
    fleet.write({
      'crowd/index.ts': crowd(1),
      'crowd/pub/note.txt': 'static',
      'crowd/pub/main.ts': 'const n: number = 64; console.log(n)',
      'crowd/jobs/tick.ts': `export const schedule = '* * * * * *'
export default () => console.log('tick', Math.floor(Date.now() / 1000), process.env.KEY)`,
    })
    await fleet.tab.text(`project crowd; "${SECRET}" | secret set KEY`)
    await ship('crowd', 'secrets=true')
    const hosts = new Set()
    await until(async () => hosts.add((await (await get('crowd')).json()).host).size === 3, SWARM_MS)
    expect(await (await get('crowd')).json()).toMatchObject({
      app: 'crowd',
      key: SECRET,
      url: `http://127.0.0.1:${ports.crowd}/`,
    })
    expect(await (await get('crowd', '/note.txt')).text()).toBe('static')
    const script = await get('crowd', '/main.ts', { headers: { 'sec-fetch-dest': 'script' } })
    expect(await script.text()).toContain('n = 64')

    const [container] = await containersOf('crowd_web')
    const image = await docker('inspect', '-f', '{{.Config.Image}}', container)
    const search = `! grep -rqF 'esame, 64' /nose /state /runtime`
    await docker('run', '--rm', '--network', 'none', image, 'sh', '-c', search)
    expect(await docker('inspect', image, container)).not.toContain('esame')
  },
  BUILD_MS,
)

test(
  'no request fails through a kill and a rolling update, and no job runs twice',
  async () => {
    const [failures, releases] = [[], []]
    let isOver = false
    const visitor = async () => {
      while (!isOver)
        await get('crowd')
          .then(async (answer) =>
            answer.ok ? releases.push((await answer.json()).release) : failures.push(answer.status),
          )
          .catch((error) => failures.push(error.message))
    }
    const visitors = Promise.all([visitor(), visitor(), visitor(), visitor()])
    try {
      const [victim] = await containersOf('crowd_web')
      await docker('kill', victim)
      await until(async () => {
        const now = await containersOf('crowd_web')
        return now.length === 3 && !now.includes(victim)
      }, SWARM_MS)

      fleet.write({ 'crowd/index.ts': crowd(2) })
      await ship('crowd', '')
      const state = ['service', 'inspect', '-f', '{{.UpdateStatus.State}}', 'crowd_web']
      await until(
        () => Bun.sleep(500).then(async () => (await docker(...state)) === 'completed'),
        SWARM_MS * 2,
      )
    } finally {
      isOver = true
      await visitors
    }
    console.log(`${releases.length} requests were answered, and ${failures.length} failed`)
    expect([failures, releases[0], new Set(releases.slice(-30))]).toEqual([[], 1, new Set([2])])

    let logs = ''
    for (const id of await linesOf('ps', '-aq', '--filter', 'name=crowd_[wj]'))
      logs += await docker('logs', id)
    const ticks = logs.match(/tick \d+ \[secret]/g)
    expect(ticks.length).toBeGreaterThan(10)
    expect(new Set(ticks).size).toBe(ticks.length)
    await docker('stack', 'rm', 'crowd')
  },
  BUILD_MS,
)

test(
  'an app with SQLite gets one replica and its data, which a second deploy leaves alone',
  async () => {
    const entry = (name) => ({ method: 'POST', body: new URLSearchParams({ name, message: 'hi' }) })
    await fleet.tab.text('mkproject family guestbook')
    await fleet.app('family', '/sign', entry('Ada'))
    await ship('family', 'data=true')
    await eventually(async () => expect(await (await get('family')).text()).toContain('Ada'), SWARM_MS)
    expect((await get('family', '/sign', entry('Grace'))).status).toBe(200)

    const before = await containersOf('family_web')
    await ship('family', 'data=true')
    await until(async () => ![undefined, ...before].includes((await containersOf('family_web'))[0]), SWARM_MS)
    expect([before.length, await (await get('family')).text()]).toEqual([
      1,
      expect.stringMatching(/Grace.*Ada/s),
    ])
  },
  BUILD_MS,
)
