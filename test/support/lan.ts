// Machines on a LAN of our own: network namespaces, with a real avahi, and nss-mdns to resolve names.

import { readlinkSync } from 'node:fs'
import { networkInterfaces } from 'node:os'
import { findProgram } from '../../ops/launcher/tools'
import { eachLine, run } from '../../shared/base/run'
import { must } from './checkout'
import { scratch, writeFiles } from './scratch'
import { until } from './wait'

if (Object.keys(networkInterfaces()).some((name) => name !== 'lo'))
  throw new Error('This must not run on a real network')

export const ip = (words, where = []) => must([...where, findProgram('ip'), ...words.split(' ')])

/** Files that a machine sees in place of those in /etc. avahi wants its user, even if it stays root. */
const ETC = {
  'nsswitch.conf': 'passwd: files\ngroup: files\nhosts: files mdns4_minimal [NOTFOUND=return]\n',
  'resolv.conf': 'nameserver 127.0.0.1\n',
  passwd: 'root:x:0:0::/:/bin/sh\navahi:x:0:0::/:/bin/sh\n',
  group: 'root:x:0:\navahi:x:0:\n',
}

export class Machine {
  processes = []
  log = ''

  /** With no address, it has this process's network. */
  async start(address?) {
    const holder = Bun.spawn(['unshare', '--mount', ...(address ? ['--net'] : []), 'sleep', '600'])
    this.processes.push(holder)
    this.in = ['nsenter', '--mount', '--net', `--wd=${process.cwd()}`, '--target', String(holder.pid)]
    await until(() => readlinkSync(`/proc/${holder.pid}/exe`).endsWith('sleep'))
    const etc = scratch(ETC)
    const mounts = Object.keys(ETC).map((name) => `mount --bind ${etc}/${name} /etc/${name}`)
    await must([...this.in, 'sh', '-ec', [...mounts, 'mount -t tmpfs none /run'].join('\n')])
    if (!address) return this
    await ip(`link add eth0 type veth peer name wlan0 netns ${holder.pid}`)
    for (const words of [
      'link set lo up',
      `addr add ${address}/24 dev wlan0`,
      'link set wlan0 up',
      'route add default dev wlan0',
    ])
      await ip(words, this.in)
    return this
  }

  spawn(command, env = {}) {
    const child = Bun.spawn([...this.in, ...command], { env: { ...process.env, ...env }, stderr: 'pipe' })
    for (const stream of [child.stdout, child.stderr])
      void eachLine(stream, (line) => (this.log += `${line}\n`))
    this.processes.push(child)
    return child
  }

  async startAvahi(name) {
    await this.stopAvahi()
    const folder = scratch()
    writeFiles(folder, { conf: `[server]\nhost-name=${name}\nenable-dbus=no\nuse-ipv6=no\n` })
    this.log = ''
    this.avahi = this.spawn([
      findProgram('avahi-daemon'),
      '--no-drop-root',
      '--no-chroot',
      '--no-rlimits',
      '-f',
      `${folder}/conf`,
    ])
    return until(
      () =>
        /startup complete. Host name is (\S+)\. /.exec(this.log)?.[1] ?? Promise.reject(new Error(this.log)),
    )
  }

  async stopAvahi() {
    this.avahi?.kill()
    await this.avahi?.exited
  }

  /** As any program on it would. */
  async resolve(name) {
    return (await run([...this.in, 'getent', 'ahostsv4', name], { env: process.env })).output.split(' ')[0]
  }

  stop() {
    for (const child of this.processes) child.kill()
  }
}
