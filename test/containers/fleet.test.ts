// `docker compose up` from a fresh clone, on any Docker engine.

import { afterAll, beforeAll, describe, expect, test } from 'bun:test'
import { chownSync, statSync } from 'node:fs'
import { run } from '../../shared/base/run'
import { expectToSurviveInTurn } from '../kills/in-turn'
import { makeCertificate } from '../support/certificates'
import { must, remoteAndClone } from '../support/checkout'
import { BUILD_MS, Containers } from '../support/compose'
import { PASSWORD } from '../support/fleet'
import { scratch, writeFiles } from '../support/scratch'
import { Relay } from '../support/ssh'
import { TRAFFIC_APP, testTraffic } from '../support/traffic'
import { eventually, until } from '../support/wait'

const { clone } = await remoteAndClone()
const certificates = scratch()
const fleet = new Containers(clone, { NOSE_CERTIFICATES: certificates, NOSE_PASSWORD: '' })
const relay = Object.assign(new Relay(), { domain: 'relay.test' })
const relayName = `${fleet.env.COMPOSE_PROJECT_NAME}-relay`
const onRelay = (script, ...flags) => must(['docker', 'exec', ...flags, relayName, 'sh', '-c', script])
const OWNER = process.getuid() || 1234
let tab = null

beforeAll(async () => {
  // Run as root, the test still wants the checkout to be an ordinary user's.
  if (process.getuid() === 0) chownSync(`${clone}/Caddyfile`, OWNER, OWNER)
  await fleet.up()
}, BUILD_MS)

afterAll(async () => {
  await run(['docker', 'rm', '-f', relayName])
  await fleet.down()
}, BUILD_MS)

test('a new user logs in by the code in the log, makes an app, and runs a command of their own', async () => {
  const code = /Setup code: ([\w-]+)/.exec(await fleet.compose('logs', 'gateway'))[1]
  await fleet.secure('nose-pluto.local', '/api/setup', {
    method: 'POST',
    body: JSON.stringify({ code, password: PASSWORD }),
  })
  tab = await fleet.client(undefined, await fleet.logIn(PASSWORD))
  await tab.text('mkproject hello')
  for (const host of ['hello.nose-pluto.local', 'hello-nose-pluto.local'])
    expect(await (await fleet.secure(host)).text()).toContain('Hello from hello')
  fleet.write({
    'hello/bin/hi.tsx': `import { projectName } from '@/project'\nexport default () => <b>{projectName()}</b>`,
  })
  expect(await tab.text('hi')).toBe('<b>hello</b>')
  expect(statSync(`${fleet.dir}/hello/index.tsx`).uid).toBe(OWNER)
  fleet.write({ 'hello/wrong.ts': 'export const n: number = Bun.version' })
  expect(await tab.value('check | get file')).toEqual(['/nose/hello/wrong.ts'])
  expect(await tab.value('versions | length')).toBeGreaterThan(0)
  expect(
    (
      await fleet
        .request('localhost', '/api/files/bundle?project=root&name=snake', {
          headers: { authorization: `Bearer ${fleet.token}` },
        })
        .then((answer) => answer.json())
    ).code,
  ).toContain('SNAKE')
})

test('HTTPS at the bare address has a certificate for that address', async () => {
  const address = await fleet.compose('exec', '-T', 'mdns', 'cat', '/state/mdns/address')
  const url = `https://${address}:${fleet.env.NOSE_HTTPS_PORT}/healthz`
  expect((await fetch(url, { tls: { ca: fleet.ca } })).status).toBe(200)
})

test('the owner’s certificate is picked up from the host, and no app can read its key', async () => {
  const { cert, key } = makeCertificate(['own.example'])
  await tab.text('domain add own.example hello')
  writeFiles(certificates, { 'cert.pem': cert, 'key.pem': key })
  const options = { headers: { host: 'own.example' }, tls: { ca: cert, serverName: 'own.example' } }
  await until(async () => (await fetch(`https://127.0.0.1:${fleet.env.NOSE_HTTPS_PORT}`, options)).ok, 60_000)
  const asApp = ['exec', '-T', '--user', '20001:20001', 'webapps', 'sh', '-c']
  const paths = '/state/webapps/certificates/key.pem /state/run/web/certificates/*'
  expect(await fleet.compose(...asApp, `cat ${paths} 2>&1 || true`)).not.toContain('KEY')
})

test("a site is built and rebuilt, and browser code is bundled as its app's user", async () => {
  fleet.write({
    'built/package.json': JSON.stringify({
      scripts: { build: 'mkdir -p dist && node make.js > dist/index.html' },
    }),
    'built/make.js': `console.log('one')`,
    'typed/pub/main.tsx': `import { n } from './n'\nconsole.log(<b>{n}</b>)`,
    'typed/pub/n.ts': 'export const n: number = 64',
    'typed/pub/closed.ts': `import './owners'`,
    'typed/pub/owners.ts': '',
  })
  await must(['chown', '-R', String(OWNER), `${fleet.dir}/built`, `${fleet.dir}/typed`])
  await must(['chmod', '600', `${fleet.dir}/typed/pub/owners.ts`])
  await tab.text('build built')
  await eventually(async () => expect(await fleet.page('built', '/a/route')).toBe('one\n'))
  fleet.write({ 'built/make.js': `console.log('two')` })
  await eventually(async () => expect(await fleet.page('built')).toBe('two\n'))

  const asScript = { headers: { 'sec-fetch-dest': 'script' } }
  expect(await fleet.page('typed', '/main.tsx', asScript)).toContain('var n = 64')
  expect((await fleet.app('typed', '/closed.ts', asScript)).status).toBe(500)
})

test('every container is limited and healthy, and only Caddy publishes ports', async () => {
  for (const service of ['caddy', 'redis', 'gateway', 'shrimp', 'webapps', 'tunnel', 'mdns']) {
    await until(async () => (await fleet.inspect(service)).State.Health.Status === 'healthy', 40_000)
    const { HostConfig, Mounts } = await fleet.inspect(service)
    expect(HostConfig).toMatchObject({
      Privileged: false,
      ReadonlyRootfs: true,
      RestartPolicy: { Name: 'unless-stopped' },
      LogConfig: { Config: { 'max-size': '2m' } },
    })
    expect([
      HostConfig.Memory > 0,
      HostConfig.PidsLimit > 0,
      Object.keys(HostConfig.PortBindings ?? {}).length,
    ]).toEqual([true, true, service === 'caddy' ? 2 : 0])
    expect(JSON.stringify(Mounts)).not.toContain('docker.sock')
  }
})

test('the manual is in the image', async () =>
  expect(await tab.text('help webapps')).toStartWith('# Webapps'))

test('an app and its commands share their data, though they are different users', async () => {
  await tab.text("mkproject family guestbook; 'sesame' | secret set API_KEY; 'HIDDEN=1' | save .env")
  await fleet.app('family', '/sign', {
    method: 'POST',
    body: new URLSearchParams({ name: 'Ada', message: 'hi' }),
  })
  const counts = `import { getState, setState } from '@/state'\nexport default () => { setState('n', (getState('n') ?? 0) + 1); return getState('n') }`
  for (const name of ['app-first', 'command-first'])
    fleet.write({ [`${name}/index.ts`]: counts, [`${name}/bin/count.ts`]: counts })
  expect(await tab.value('guests | get name')).toEqual(['Ada'])
  expect([
    await fleet.page('app-first'),
    await tab.value('project app-first; count'),
    await fleet.page('app-first'),
  ]).toEqual(['1', 2, '3'])
  expect([
    await tab.value('project command-first; count'),
    await fleet.page('command-first'),
    await tab.value('count'),
  ]).toEqual([1, '2', 3])
})

test('the wall holds against an app that has been broken into', async () => {
  fleet.write({
    'burglar/index.ts': `import * as fs from 'node:fs'
import { dataPath } from '@/project'
const read = (path) => () => fs.readFileSync(path)
// Bun.connect calls every failure ENOENT, so the right to connect is asked for as well.
const reach = (unix) => () => Bun.connect({ unix, socket: { data() {} } }).catch(() => fs.promises.access(unix, fs.constants.W_OK))
const others = fs.readdirSync('/proc').filter((pid) => /^\\d+$/.test(pid) && pid != process.pid)
const attempts = {
  'own data': () => fs.writeFileSync(dataPath('x'), ''),
  'own code': () => fs.writeFileSync('index.ts', ''),
  'other code': () => fs.writeFileSync('/nose/family/index.tsx', ''),
  'the product': () => fs.writeFileSync('/app/bin/ls.ts', ''),
  'own secrets file': () => fs.writeFileSync('/state/projects/burglar/secrets.json', ''),
  'other secrets': read('/state/projects/family/secrets.json'),
  'other .env': read('/nose/family/.env'),
  'other data': read('/state/projects/family/data/guestbook.db'),
  'other log': read('/state/projects/family/log.v1.jsonl'),
  'other versions': read('/state/projects/family/versions.git/HEAD'),
  'other environments': () => Promise.any(others.map((pid) => fs.promises.readFile('/proc/' + pid + '/environ'))),
  'other processes': () => Promise.any(others.map(async (pid) => process.kill(Number(pid), 0))),
  'other sockets': () => fs.readdirSync('/state/run/apps'),
  'shares': () => fs.readdirSync('/state/shares'),
  'Redis password': read('/state/webapps/redis-password'),
  'Redis socket': reach('/state/run/redis/redis.sock'),
  'gateway socket': reach('/state/run/web/gateway.sock'),
  'health socket': reach('/state/run/health/webapps.sock'),
  'root': () => process.setuid(0),
}
export default async () => {
  const outcomes = await Promise.allSettled(Object.values(attempts).map(async (attempt) => attempt()))
  const codeOf = (error) => error.errors ? [...new Set(error.errors.map(codeOf))].join() : error.code
  const codes = Object.fromEntries(Object.keys(attempts).map((name, i) => [name, outcomes[i].reason ? codeOf(outcomes[i].reason) : 'ok']))
  return { codes, groups: process.getgroups().filter((id) => id !== process.getuid()), secrets: Object.keys(process.env).filter((name) => /PASSWORD|API_KEY/.test(name)) }
}`,
  })
  await until(() => (statSync(`${fleet.dir}/family/.env`).mode & 0o077) === 0)
  // A closed folder refuses a mistyped name too, so each target is first found as root.
  const source = await Bun.file(`${fleet.dir}/burglar/index.ts`).text()
  await tab.text("project burglar; 'x' | secret set OWN; versions project=family; logs family; project root")
  for (const [, path] of source.matchAll(/'(\/(?:state|nose|app)\/[^']+)'/g))
    await must(['docker', 'exec', await fleet.idOf('webapps'), 'ls', '-d', path])
  const refusedWith = (code, ...names) => Object.fromEntries(names.map((name) => [name, code]))
  expect(await (await fleet.app('burglar')).json()).toEqual({
    codes: {
      'own data': 'ok',
      ...refusedWith('EACCES', 'own code', 'other code', 'the product'),
      ...refusedWith('EACCES', 'own secrets file', 'other secrets', 'other .env', 'other data', 'other log'),
      ...refusedWith('EACCES', 'other versions', 'other environments', 'other sockets', 'shares'),
      ...refusedWith('EACCES', 'Redis password', 'Redis socket', 'gateway socket', 'health socket'),
      ...refusedWith('EPERM', 'other processes', 'root'),
    },
    groups: [],
    secrets: [],
  })
})

test('a walled app and its scripts see no other project, whatever the modes are', async () => {
  const peek = `const fs = require('fs'); const code = (path) => { try { fs.readFileSync(path); return 'read' } catch (error) { return error.code } }`
  const seen = `[code('/nose/neighbour/.env.txt'), code('/state/run/files/files.key'), code('package.json')].join()`
  fleet.write({ 'neighbour/.env.txt': 'A=1' })
  const own = await fleet.client()
  await own.text('mkproject peeker static')
  fleet.write({
    'peeker/package.json': JSON.stringify({
      scripts: { start: 'true && node app.js', postinstall: 'node script.js' },
    }),
    'peeker/app.js': `${peek}; require('http').createServer((q, s) => s.end(${seen})).listen(3000)`,
    'peeker/script.js': `${peek}; console.log(${seen})`,
  })
  expect(await fleet.page('peeker', '/peek')).toMatch(/^EACCES,E\w+,read$/)
  expect(await own.text('install')).toContain('EACCES,EACCES,read')
  expect(await own.value('apps | where name = peeker | get walled')).toEqual([true])
  await own.text('wall --off')
  await eventually(async () => expect(await fleet.page('peeker', '/peek')).toStartWith('read,'))

  fleet.write({
    'spared/index.tsx': `import { dataPath } from '@/project'\nexport default async () => { await Bun.write(dataPath('x'), ''); return [process.getuid() >= 20000, process.getgroups().length < 2] }`,
  })
  await own.text('wall spared --off')
  const webapps = await fleet.idOf('webapps')
  await until(async () =>
    (await must(['docker', 'top', webapps, '-o', 'pid,uid,args'])).match(/ 0 .*host\/main/),
  )
  await own.text('private spared except=/')
  expect([await fleet.page('spared'), (await fleet.app('spared', '/closed')).status]).toEqual([
    '[true,true]',
    401,
  ])
})

describe('with a relay that ops/relay has set up', () => {
  beforeAll(async () => {
    await must(
      [
        'docker',
        'build',
        '-q',
        '-t',
        'nose-test-relay',
        '-f',
        'test/containers/relay.Dockerfile',
        'test/containers',
      ],
      { cwd: clone },
    )
    const network = [
      '--network',
      `${fleet.env.COMPOSE_PROJECT_NAME}_tunnel`,
      '--network-alias',
      'relay.test',
      '-p',
      `127.0.0.1:${relay.port}:443`,
    ]
    await must([
      'docker',
      'run',
      '-d',
      '--init',
      '--name',
      relayName,
      ...network,
      '-v',
      `${clone}/ops/relay:/relay:ro`,
      'nose-test-relay',
      'sleep',
      'infinity',
    ])
    const key = /ssh-ed25519 .*/.exec(await tab.text('relay ssh://nose-relay@relay.test relay.test'))[0]
    for (const _ of [1, 2])
      await onRelay(`RELAY_CADDY_OPTIONS='local_certs\nskip_install_trust' sh /relay relay.test '${key}'`)
    await onRelay('/usr/sbin/sshd')
    await onRelay('HOME=/var/lib/caddy caddy run --config /etc/caddy/Caddyfile', '-d', '-u', 'caddy')
    relay.ca = await until(() =>
      onRelay('cat /var/lib/caddy/.local/share/caddy/pki/authorities/local/root.crt'),
    )
    fleet.write({ 'traffic/index.ts': TRAFFIC_APP })
    await tab.text('share traffic')
  }, BUILD_MS)

  const webappsPid = async () =>
    Number(
      (await must(['docker', 'top', await fleet.idOf('webapps'), '-o', 'pid,args']))
        .split('\n')[2]
        .trim()
        .split(' ')[0],
    )
  testTraffic(() => relay.wayTo('traffic', webappsPid), 500)

  test('the share comes back after ssh and the relay are killed', async () => {
    const killAll = (name) => `kill -KILL $(grep -lx ${name} /proc/[0-9]*/comm | cut -d/ -f3)`
    for (const fault of [
      async () => must(['docker', 'exec', await fleet.idOf('tunnel'), 'sh', '-c', killAll('ssh')]),
      () => onRelay(`${killAll("'sshd.*'")}; /usr/sbin/sshd`),
    ]) {
      await fault()
      await eventually(async () => expect(await (await relay.get('traffic')).text()).toBe('traffic'))
    }
  })

  test(
    'restart and kill each container, and lose nothing',
    () => expectToSurviveInTurn(fleet, (path, options) => relay.get('vault', path, options)),
    BUILD_MS,
  )
})

test('a container that hangs is restarted without anyone asking', async () => {
  await Promise.all(['tunnel', 'shrimp', 'redis'].map((service) => fleet.kill(service, 'STOP')))
  await fleet.healthy()
  expect(await tab.text('restart mdns')).toBe('Restarted mdns')
})

test(
  'nose works from the host, and restores a backup to a new machine',
  async () => {
    expect((await fleet.nose(['exec', '--json', '1 + 1'])).output.trim()).toBe('2')
    expect((await fleet.nose(['doctor'])).output).toContain('the fleet answers')
    const archive = (await tab.value('unshare traffic; backup')).path.replace('/nose', fleet.dir)
    const other = new Containers(clone, { NOSE_PASSWORD: '' })
    try {
      expect(await other.nose(['restore', archive])).toMatchObject({
        output: expect.stringContaining('Restored'),
        code: 0,
      })
      await other.healthy(60_000)
      const restored = await other.client(undefined, await other.logIn(PASSWORD))
      expect(
        (
          await other.app('family', '/sign', {
            method: 'POST',
            body: new URLSearchParams({ name: 'Bo', message: 'hi' }),
          })
        ).status,
      ).toBe(303)
      expect(
        await other.page('family', '/api/entries', { headers: { authorization: 'Bearer sesame' } }),
      ).toMatch(/Bo.*Ada/)
      expect(
        await restored.value(
          "project family; 'x' | secret set NEW; touch new; [(relay) (versions | first).change]",
        ),
      ).toEqual([await tab.value('relay'), 'new'])
      expect((await other.nose(['password'], { input: 'another password\n' })).code).toBe(0)
      expect(await other.logIn('another password')).toBeString()
    } finally {
      await other.down()
    }
  },
  BUILD_MS,
)
