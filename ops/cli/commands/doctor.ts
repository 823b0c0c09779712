// Checks what most often keeps a fleet from working, and says how to fix each.

import { lookup } from 'node:dns/promises'
import { accessSync, constants, existsSync, readFileSync, statfsSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { lanNetworks } from '../../../shared/base/lan'
import { run } from '../../../shared/base/run'
import { config, INSTALL_DIR } from '../../../shared/config/config'
import { projectDir } from '../../../shared/config/paths'
import { listProjects } from '../../../shared/projects/projects'
import { formatSize } from '../../../shared/values/print'
import { findCaddy } from '../../launcher/caddy'
import { portFault } from '../../launcher/ports'
import { viaCompose } from '../compose'
import { engineFindings, type Finding, isRootless, reachesLan } from '../engine'
import { askMdns } from '../mdns-query'

const LOW_DISK = 500_000_000

const nearestExisting = (path: string): string => (existsSync(path) ? path : nearestExisting(dirname(path)))

async function ports(): Promise<Finding> {
  const { httpPort, httpsPort } = config()
  const health = await fetch(`http://127.0.0.1:${httpPort}/healthz`, {
    proxy: false,
    signal: AbortSignal.timeout(5000),
  })
    .then(
      (response) => response.json(),
      () => undefined,
    )
    .catch(() => undefined)
  if (health?.services && health.ok) return { text: `the fleet answers on ${httpPort} and ${httpsPort}` }
  if (health?.services)
    return {
      text: `the fleet answers, but not all of it: ${JSON.stringify(health.services)}`,
      fix: 'See: nose logs',
    }
  const taken = [httpPort, httpsPort].filter((port) => portFault('127.0.0.1', port) === 'EADDRINUSE')
  if (taken.length === 0) return { text: `${httpPort} and ${httpsPort} are free` }
  return {
    text: `another program has port ${taken.join(' and ')}`,
    fix: 'Find it with: sudo ss -ltnp. Stop it, or set NOSE_HTTP_PORT and NOSE_HTTPS_PORT.',
  }
}

async function names(): Promise<Finding> {
  const { host, noDns } = config()
  const isLocal = host.endsWith('.local')
  if (isLocal && noDns) return { text: 'NO_DNS is set, so use localhost or the address' }
  if (isLocal && !reachesLan())
    return {
      text: `rootless Docker cannot reach the LAN's mDNS, so nothing answers for ${host}`,
      fix: 'Put NO_DNS=1 in .env, and use localhost, or a NOSE_HOST that your DNS knows. Or use Docker with root.',
    }
  const name = isLocal ? host : `any-app.${host}`
  const found = isLocal
    ? await askMdns(host)
    : await lookup(name, { all: true }).then(
        (all) => all.map(({ address }) => address),
        () => [],
      )
  const own = lanNetworks().map(({ address }) => address)
  const foreign = found.filter((address) => !own.includes(address))
  if (isLocal && foreign.length > 0)
    return {
      text: `${foreign[0]} answers for ${host}, and it is another machine`,
      fix: 'Give this one another name, such as NOSE_HOST=pluto-2.local.',
    }
  if (found.length > 0) return { text: `${name} is ${found.join(', ')}` }
  if (!isLocal)
    return {
      text: `${name} does not resolve`,
      fix: `Add DNS records for ${host} and *.${host}, with the address ${own[0] ?? 'of this machine'}.`,
    }
  return {
    text: `nothing answers for ${host}`,
    advice:
      'Only Compose and `bun prod` answer for it. If one is running, let UDP port 5353 through the firewall.',
  }
}

async function clock(): Promise<Finding> {
  const fix = 'Certificates and jobs need the right time. Run: sudo timedatectl set-ntp true'
  const now = new Date().toISOString().slice(0, 16).replace('T', ' ')
  if (Date.now() < statSync(join(INSTALL_DIR, 'package.json')).mtimeMs - 86_400_000)
    return { text: `it says ${now} UTC, which is before this was installed`, fix }
  const synced =
    Bun.which('timedatectl') &&
    (await run(['timedatectl', 'show', '--value', '-p', 'NTPSynchronized'])).output.trim()
  return synced === 'no'
    ? { text: `it says ${now} UTC, and is not set from the network`, advice: fix }
    : { text: `it says ${now} UTC` }
}

function disk(): Finding {
  const { dir, state, inContainer } = config()
  const free = Math.min(
    ...[dir, inContainer ? join(state, 'mdns') : state]
      .map((path) => statfsSync(nearestExisting(path)))
      .map(({ bavail, bsize }) => bavail * bsize),
  )
  return {
    text: `${formatSize(free)} free`,
    fix:
      free < LOW_DISK
        ? 'Move old backups off this machine, and under Docker run: docker system prune'
        : undefined,
  }
}

function ownership(): Finding {
  const { dir } = config()
  // A rootless engine shows its own user as root.
  const user = isRootless() ? 0 : Number(process.env.NOSE_HOST_USER ?? process.getuid?.())
  if (existsSync(dir) && !statSync(dir).isDirectory())
    return { text: `${dir} is a file`, fix: 'Move it away, or set NOSE_DIR to a folder.' }
  const foreign = [dir, ...listProjects().map(projectDir)].find(
    (path) => user !== 0 && existsSync(path) && statSync(path).uid !== user,
  )
  const fix = `Run: sudo chown -R ${user} ${config().inContainer ? 'YOUR_NOSE_DIR' : dir}`
  if (foreign)
    return { text: `${foreign} belongs to user ${statSync(foreign).uid}, and you are ${user}`, fix }
  try {
    if (!config().inContainer) accessSync(nearestExisting(dir), constants.W_OK)
    return { text: existsSync(dir) ? `${dir} is yours` : `${dir} will be made at the first start` }
  } catch {
    return {
      text: `${dir} cannot be written to`,
      fix: `Run: chmod u+rwx ${nearestExisting(dir)}, or set NOSE_DIR to another folder.`,
    }
  }
}

function memoryLimits(): Finding {
  const controllers = '/sys/fs/cgroup/cgroup.controllers'
  const isOn = existsSync(controllers)
    ? /\bmemory\b/.test(readFileSync(controllers, 'utf8'))
    : existsSync('/sys/fs/cgroup/memory')
  if (isOn || process.platform !== 'linux')
    return { text: isOn ? 'the memory cgroup is on' : 'not needed here' }
  return {
    text: 'the memory cgroup is off, so containers’ limits do nothing',
    advice: 'Add cgroup_enable=memory to the one line in /boot/firmware/cmdline.txt, and reboot.',
  }
}

async function caddy(): Promise<Finding> {
  const found = config().inContainer ? undefined : await findCaddy()
  if (!found?.isOld) return { text: found ? `version ${found.version}` : 'it comes with the fleet' }
  return {
    text: `version ${found.version} lets some clients take a broken download for a whole one`,
    advice: 'Install Caddy 2.8 or later: https://caddyserver.com/docs/install',
  }
}

export default async function (): Promise<number> {
  await viaCompose()
  const checks = {
    ...engineFindings(),
    Ports: ports,
    Names: names,
    Clock: clock,
    Disk: disk,
    Ownership: ownership,
    Memory: memoryLimits,
    Caddy: caddy,
  }
  let faults = 0
  for (const [title, check] of Object.entries(checks)) {
    const { text, fix, advice }: Finding = await check()
    console.log(
      `${fix ? 'FIX ' : advice ? 'note' : 'ok  '} ${title}: ${text}${(fix ?? advice) ? `\n     ${fix ?? advice}` : ''}`,
    )
    if (fix) faults++
  }
  return faults > 0 ? 1 : 0
}
