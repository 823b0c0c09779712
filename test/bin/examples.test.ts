// Every example of every built-in command, and sharing with no relay, which some of them need.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { run } from '../../shared/base/run'
import { allCommands } from '../../shared/commands/catalog'
import { useFleet } from '../support/fleet'
import { scratch } from '../support/scratch'
import { ShareService } from '../support/share-service'
import { eventually } from '../support/wait'

// Stands in for example.com and for npm's registry.
const tarball = scratch({ 'package/package.json': '{"name":"left-pad","version":"1.0.0"}' })
const web = Bun.serve({
  hostname: '127.0.0.1',
  port: 0,
  routes: {
    '/left-pad': () =>
      Response.json({
        name: 'left-pad',
        'dist-tags': { latest: '1.0.0' },
        versions: {
          '1.0.0': { name: 'left-pad', version: '1.0.0', dist: { tarball: `${web.url}left-pad.tgz` } },
        },
      }),
    '/left-pad.tgz': () => new Response(Bun.file(`${tarball}/left-pad.tgz`)),
    '/*': Response.json({ items: [{ name: 'tea', price: 3 }] }),
  },
})
const service = new ShareService()
const fleet = useFleet({
  NOSE_SHARE_SERVICE: service.address,
  BUN_CONFIG_REGISTRY: web.url.href,
  NPM_CONFIG_REGISTRY: web.url.href,
  BUN_INSTALL_CACHE_DIR: scratch(),
})

beforeAll(() => run(['tar', 'czf', 'left-pad.tgz', 'package'], { cwd: tarball }).then(() => service.start()))
afterAll(() => [service.stop(), web.stop(true)])

test('with no relay, a share goes through the no-account service, and follows a new address', async () => {
  fleet.write({ 'picnic-list/pub/index.html': 'sandwiches' })
  expect(service.requests).toEqual([])
  expect(await fleet.tab.text('share picnic-list')).toMatch(
    /at https:\/\/name1\.lhr\.life:\d+\n[\s\S]*third party, and the address changes/,
  )
  expect(service.requests).toEqual([['tcpip-forward', 80]])
  expect(await (await fetch(`http://127.0.0.1:${service.frontPort}/`)).text()).toBe('sandwiches')
  service.announce('later')
  await eventually(async () =>
    expect(await fleet.tab.value('shares | get url')).toEqual([
      `https://later.lhr.life:${service.publicPort}`,
    ]),
  )
  await fleet.tab.next('notice', ({ data }) => data.includes('new public address: https://later.lhr.life'))
  await fleet.tab.text('unshare picnic-list')
})

// `relay` comes first, while nothing is shared, so that ssh never connects to its example's address.
const shapes = allCommands('root')
  .map(({ shape }) => shape)
  .sort((a, b) => Number(b.name === 'relay') - Number(a.name === 'relay'))

test('every command has help, and all but the games have examples', () => {
  expect(
    shapes
      .filter(({ help, examples, type }) => !help || (examples.length === 0 && type !== 'game'))
      .map(({ name }) => name),
  ).toEqual([])
})

for (const example of shapes.flatMap(({ examples }) => examples)) {
  test(example.code, async () => {
    await fleet.tab.value(`vars | each fn v: unset (v.name) end; project root; cd ${scratch(example.files)}`)
    const { status, output, json } = await fleet.tab.run(
      example.code.replace(/https?:\/\/[\w.]*example\.\w+\/?/, web.url.href),
      { json: true },
    )
    expect([status, output]).toEqual(['ok', null])
    if ('value' in example) expect(JSON.parse(json)).toEqual(example.value)
  })
}
