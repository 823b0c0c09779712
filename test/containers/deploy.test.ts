// `bun run deploy` to a local sshd, and then upgrades there. systemd is not run: a script records what it is asked.

import { afterAll, beforeAll, expect, test } from 'bun:test'
import { chmodSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { run } from '../../shared/base/run'
import { BROKEN_COMMIT, commit, GOOD_COMMIT, remoteAndClone } from '../support/checkout'
import { BUILD_MS, Containers } from '../support/compose'
import { scratch } from '../support/scratch'
import { makeKey, Sshd, USER } from '../support/ssh'
import { until } from '../support/wait'

const { remote, clone } = await remoteAndClone()
const home = scratch({
  'bin/systemctl': '#!/bin/sh\necho "$@" >>"$HOME/systemctl.log"\n',
  'bin/sudo': '#!/bin/sh\nexec "$@"\n',
  'units/.keep': '',
})
const fleet = new Containers(`${home}/nose-pluto`, {
  NOSE_PASSWORD: '',
  NOSE_UPGRADE_WAIT: '40',
  NOSE_UNITS: `${home}/units`,
})
const sshd = new Sshd()
const options = [
  '-F',
  '/dev/null',
  '-p',
  String(sshd.port),
  '-i',
  `${home}/key`,
  '-o',
  `UserKnownHostsFile=${home}/known`,
  '-o',
  'StrictHostKeyChecking=accept-new',
]
const deploy = () =>
  run([process.execPath, 'run', 'deploy', `${USER}@127.0.0.1`, ...options], { cwd: clone, env: process.env })

/** The account that sshd lets us into gets a home of its own, and this test's settings. */
function logInWith(path) {
  const settings = Object.entries({ ...fleet.env, HOME: home, PATH: path }).filter(([name]) =>
    /^(?:NOSE_|NO_DNS|COMPOSE_|DOCKER_|HOME|PATH)/.test(name),
  )
  writeFileSync(
    `${home}/login`,
    `cd ${home}\n${settings.map(([name, value]) => `export ${name}='${value}'`).join('\n')}\neval "$SSH_ORIGINAL_COMMAND"`,
  )
}

beforeAll(async () => {
  for (const name of ['systemctl', 'sudo']) chmodSync(`${home}/bin/${name}`, 0o755)
  writeFileSync(sshd.keys, `command="sh ${home}/login" ${await makeKey(`${home}/key`)}`)
  await sshd.start()
})
afterAll(() => Promise.all([sshd.stop(), existsSync(fleet.cwd) && fleet.down()]), BUILD_MS)

test('with no Docker there, it says so and changes nothing', async () => {
  const bare = scratch()
  await run(['ln', '-s', Bun.which('sh'), Bun.which('git'), bare])
  logInWith(bare)
  expect([(await deploy()).errors, existsSync(fleet.cwd)]).toEqual([
    expect.stringContaining('Docker is not installed'),
    false,
  ])
})

test(
  'it installs, prints the address and the setup code, and twice is harmless',
  async () => {
    logInWith(`${home}/bin:${process.env.PATH}`)
    const first = await deploy()
    expect(first).toMatchObject({
      output: expect.stringMatching(/Open http:\/\/nose-pluto\.local:\d+.*\nSetup code: [\w-]{9}\n$/),
      code: 0,
    })
    expect(readFileSync(`${home}/systemctl.log`, 'utf8')).toMatch(
      /enable .*docker\.service nose-upgrade\.path/,
    )
    const { Id } = await fleet.inspect('gateway')
    expect([(await deploy()).output, (await fleet.inspect('gateway')).Id]).toEqual([first.output, Id])
    await fetch(`${fleet.url}/api/setup`, {
      method: 'POST',
      body: JSON.stringify({ code: first.output.trim().slice(-9), password: 'a password' }),
    })
  },
  BUILD_MS,
)

test(
  'upgrade in the terminal has the host’s unit move to a good commit, and a broken one goes back',
  async () => {
    const tab = await fleet.client(undefined, await fleet.logIn('a password'))
    const good = await commit(remote, GOOD_COMMIT)
    const { result } = tab.start('kept = 1; upgrade')

    // What systemd would do with the two units.
    const unit = (file, key) =>
      new RegExp(`^${key}=(.*)`, 'm').exec(readFileSync(`${home}/units/nose-upgrade.${file}`, 'utf8'))[1]
    await until(() => existsSync(unit('path', 'PathExists')))
    expect((await run(['sh', '-c', unit('service', 'ExecStart')], { env: fleet.env })).output).toEndWith(
      `to ${good}\n`,
    )
    await result
    await tab.next('notice', ({ data }) => data.includes(`to ${good}`))
    expect(await tab.value('[(novelty) kept (services | first).version]')).toEqual([
      'new',
      1,
      expect.stringContaining(good),
    ])

    await commit(remote, BROKEN_COMMIT)
    expect(await fleet.nose(['upgrade'])).toMatchObject({
      output: expect.stringContaining(`went back to ${good}`),
      code: 1,
    })
    await fleet.healthy()
    expect(await tab.value('novelty')).toBe('new')
  },
  BUILD_MS,
)
