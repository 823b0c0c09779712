import { sshCommand } from '../../services/tunnel/ssh'
import { must } from '../support/checkout'
import { startFleet } from '../support/fleet'
import { scratch } from '../support/scratch'
import { Relay, USER } from '../support/ssh'
import { until } from '../support/wait'
import { caddies, HELLO_APP, requestRate, spawnBare } from './peers'
import { inTurns, mb, perSecond, report, same } from './report'

// Both go through the same relay: its Caddy, its sshd, and an ssh with the same cipher.
async function measure(caddy) {
  const relay = await Object.assign(new Relay(), { caddyPath: caddy.path }).start()
  const fleet = await startFleet({ NOSE_RELAY: relay.address })
  const processes = []
  try {
    fleet.write({ 'ours/index.ts': HELLO_APP })
    const tab = await fleet.client()
    relay.admit(await tab.text(`relay domain=${relay.domain}`))
    await tab.text('share ours')

    const socket = `${scratch()}/bare.sock`
    await Bun.write(`${fleet.dir}/bare.ts`, `${HELLO_APP}.get('/.nose/share', (c) => c.text('bare'))`)
    const cipher = sshCommand('a', 'a', { address: { user: USER, host: '127.0.0.1', port: 22 } }).find(
      (word) => word.startsWith('Ciphers'),
    )
    const options = [
      '-F',
      '/dev/null',
      '-N',
      '-o',
      cipher,
      '-i',
      fleet.state('tunnel/key'),
      '-o',
      `UserKnownHostsFile=${fleet.state('tunnel/known_hosts')}`,
    ]
    processes.push(
      spawnBare(`${fleet.dir}/bare.ts`, socket),
      Bun.spawn(
        [
          'ssh',
          ...options,
          '-R',
          `${relay.sockets}/bare.sock:${socket}`,
          '-p',
          String(relay.sshd.port),
          `${USER}@127.0.0.1`,
        ],
        { stderr: 'ignore' },
      ),
    )
    await until(async () => (await relay.get('bare')).ok)

    const rateOf = (app) => () => requestRate(`https://localhost:${relay.port}/`, `${app}.${relay.domain}`)
    const downloadOf = (app) => async () => {
      const [size, speed] = (
        await must([
          'curl',
          '-sk',
          '--http1.1',
          '--noproxy',
          '*',
          '--connect-to',
          '::127.0.0.1:',
          '-o',
          '/dev/null',
          '-w',
          '%{size_download} %{speed_download}',
          `https://${app}.${relay.domain}/big`,
        ])
      )
        .split(' ')
        .map(Number)
      same(size, 300 << 20)
      return speed
    }
    const [ours, bare] = await inTurns(5, rateOf('ours'), rateOf('bare'))
    report(
      `requests a second over a bare ssh -R, Caddy ${caddy.version}`,
      ours / bare,
      '×',
      { atLeast: 0.75 },
      `${perSecond(ours)}, bare ${perSecond(bare)}`,
    )
    const [down, bareDown] = await inTurns(5, downloadOf('ours'), downloadOf('bare'))
    report(
      `download rate over a bare ssh -R, Caddy ${caddy.version}`,
      down / bareDown,
      '×',
      { atLeast: 0.7 },
      `${mb(down)}/s, bare ${mb(bareDown)}/s`,
    )
  } finally {
    for (const child of processes) child.kill()
    await Promise.all([fleet.stop(), relay.stop()])
  }
}

export default async function () {
  for (const caddy of await caddies()) await measure(caddy)
}
