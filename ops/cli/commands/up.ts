import { rmSync } from 'node:fs'
import { hasPassword, issueToken, revokeToken, setupCode } from '../../../shared/auth/login'
import { Problem } from '../../../shared/base/problem'
import { run } from '../../../shared/base/run'
import { probe } from '../../../shared/base/sockets'
import { config, INSTALL_DIR, terminalUrl } from '../../../shared/config/config'
import { VERSION } from '../../../shared/fleet/health'
import { ensureCaddy } from '../../launcher/caddy'
import { controlSocket } from '../../launcher/control'
import { Fleet } from '../../launcher/fleet'
import { plansFor } from '../../launcher/plans'
import { checkPort, loopback } from '../../launcher/ports'
import { prepare } from '../../launcher/prepare'
import { ensureTool, findProgram, REDIS_TOOL } from '../../launcher/tools'
import { canUpgrade } from '../../launcher/upgrading'

async function redisVersion(): Promise<number> {
  const { output, errors } = await run([findProgram('redis-server')!, '--version'], { env: process.env })
  const version = Number(/v=(\d+\.\d)/.exec(output)?.[1])
  if (version >= 6) return version
  throw new Problem(`NOSE Pluto needs Redis 6 or later, and redis-server says: ${(output || errors).trim()}`)
}

async function greet(token: string, isOnLan: boolean): Promise<void> {
  const { dir, host, httpPort } = config()
  const lines = [
    ['Terminal', `http://localhost:${httpPort}/#login=${token}`],
    isOnLan && [
      'On the LAN',
      `${terminalUrl()} (first visit ${new URL(`http://${host}:${httpPort}`).origin} on each device)`,
    ],
    !hasPassword() && ['Setup code', `${await setupCode()} (for choosing a password)`],
    ['Projects', dir],
  ].flatMap((line) => (line ? `  ${line[0]!.padEnd(12)}${line[1]}` : []))
  console.log(
    ['', `  **** NOSE PLUTO ${VERSION} ****`, '', ...lines, '', '  READY. Ctrl-C stops it.', ''].join('\n'),
  )
}

/** Resolves on a signal, or if the process that started this one is killed. */
function whenToStop(): Promise<void> {
  const parent = process.ppid
  return new Promise((stop) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) process.on(signal, () => stop())
    if (process.env.NOSE_BOOTSTRAP_PID === String(parent))
      setInterval(() => process.ppid !== parent && stop(), 1000)
  })
}

export default async function (_: string[], flags: Set<string>): Promise<void> {
  const isOnLan = flags.has('lan')
  if (!isOnLan) process.env.NO_DNS = '1'
  const { dir, state, httpPort, httpsPort } = config()
  // The services start in another folder, where a relative path would mean something else.
  Object.assign(process.env, {
    NOSE_DIR: dir,
    NOSE_STATE: state,
    NOSE_CERTIFICATES: config().certificates ?? '',
  })
  process.title = 'nose-launcher'

  if ((await probe(controlSocket(), 2000)) !== 'down')
    throw new Problem(
      `A fleet is already running for ${state}`,
      'For a second one, set NOSE_STATE and both ports.',
    )
  const addresses = isOnLan ? ['0.0.0.0'] : loopback()
  checkPort('NOSE_HTTP_PORT', addresses, httpPort)
  checkPort('NOSE_HTTPS_PORT', addresses, httpsPort)
  await ensureTool(REDIS_TOOL)
  // Without it there are no walls, which `wall` and `share` then say.
  if (process.platform === 'linux')
    await ensureTool({ program: 'bwrap', debian: 'bubblewrap' }).catch(() => {})
  const caddy = await ensureCaddy()
  process.env.NOSE_OLD_CADDY = caddy.isOld ? '1' : ''
  await prepare((await redisVersion()) >= 6.2)
  if (canUpgrade() && findProgram('git'))
    process.env.NOSE_COMMIT = (await run(['git', 'rev-parse', 'HEAD'], { cwd: INSTALL_DIR })).output.trim()

  const stopping = whenToStop()
  const fleet = new Fleet(plansFor(caddy, addresses, flags.has('second-gateway')))
  const token = await issueToken()
  try {
    await Promise.race([fleet.start().then(() => greet(token, isOnLan)), stopping])
    if (flags.has('dev') || process.env.BUN_HOT) fleet.reloadOnSave()
    await stopping
  } finally {
    await fleet.stop()
    await revokeToken(token)
    rmSync(controlSocket(), { force: true })
  }
}
