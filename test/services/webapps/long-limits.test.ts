// The limits that take minutes. The service runs in the test's own process, where they can be shortened.

import { afterAll, afterEach, beforeAll, expect, test } from 'bun:test'
import { mkdirSync } from 'node:fs'
import { APP_LIMITS } from '../../../services/webapps/limits'
import { startWebapps } from '../../../services/webapps/service'
import { config } from '../../../shared/config/config'
import { runDir, SOCKET_FOLDERS, socketPath } from '../../../shared/config/paths'
import { writeFiles } from '../../support/scratch'
import { eventually, isAlive, until } from '../../support/wait'

const STATED = structuredClone(APP_LIMITS)
let service = null

beforeAll(() => {
  for (const folder of SOCKET_FOLDERS) mkdirSync(`${runDir()}/${folder}`, { recursive: true })
  service = startWebapps({ bus: { announce() {}, whenConnected() {} }, log: console })
})
afterEach(() => void Object.assign(APP_LIMITS, structuredClone(STATED)))
afterAll(() => service.stop())

const get = (app, path = '/') =>
  fetch(`http://${app}.localhost${path}`, { unix: socketPath('web', 'webapps') })
const text = async (app, path) => (await get(app, path)).text()

test('a job that runs too long is ended, and can run again', async () => {
  expect(APP_LIMITS.jobMs).toBe(60 * 60_000)
  writeFiles(config().dir, {
    'chores/index.ts': `export default () => 'up'`,
    'chores/jobs/endless.ts': `export const schedule = '0 0 1 1 *'\nexport default () => new Promise(() => {})`,
  })
  APP_LIMITS.jobMs = 300
  for (const _ of [1, 2]) {
    await eventually(async () => expect(await text('chores')).toBe('up'))
    await expect(service.methods.runJob({ app: 'chores', job: 'endless' })).rejects.toThrow(
      'The job endless ran for more than',
    )
  }
  expect((await service.methods.jobs()).find(({ app }) => app === 'chores').result).toStartWith(
    'failed: The job endless',
  )
})

test('a replaced process keeps a request until its time is up', async () => {
  expect(APP_LIMITS.retired.requestsMs).toBe(10 * 60_000)
  const save = (version) =>
    writeFiles(config().dir, {
      'slow/index.ts': `export default (request) => request.url.endsWith('/') ? '${version} ' + process.pid : new Response(new ReadableStream({ start: (s) => void setInterval(() => s.enqueue('.'), 20) }))`,
    })
  save('one')
  const pid = Number((await text('slow')).split(' ')[1])
  const body = (await get('slow', '/download')).body.getReader()
  let size = 0
  const ended = (async () => {
    for (let read = await body.read(); !read.done; read = await body.read()) size += read.value.length
  })().then(
    () => 'whole',
    () => 'cut off',
  )
  save('second')
  await eventually(async () => expect(await text('slow')).toStartWith('second'))
  const atSave = size
  // More than a second's worth, by when a WebSocket would have been closed.
  await until(() => size > atSave + 70)
  expect(isAlive(pid)).toBe(true)

  APP_LIMITS.retired.requestsMs = 1000
  expect(await ended).toBe('cut off')
  await until(() => !isAlive(pid))
  expect(await text('slow')).toStartWith('second')
})
