// Where shares go: to the owner's relay if there is one, else to the no-account service.

import { readFile, rm } from 'node:fs/promises'
import * as v from 'valibot'
import { StoredFile, stampOf } from '../../shared/base/files'
import { Problem } from '../../shared/base/problem'
import { run } from '../../shared/base/run'
import { config, isHostName, readSshAddress, type SshAddress } from '../../shared/config/config'
import { statePath } from '../../shared/config/paths'

/** With no `domain`, it is the no-account service, which chooses the address itself. */
export type Route = { address: SshAddress; domain?: string }

export const KEPT_FILES = ['relay.json', 'key', 'key.pub', 'known_hosts']
export const keyFile = (): string => statePath('tunnel', 'key')
export const knownHostsFile = (): string => statePath('tunnel', 'known_hosts')

const settingsFile = (): StoredFile<{ address?: string; domain?: string }> =>
  new StoredFile(statePath('tunnel', 'relay.json'))

export async function currentRoute(): Promise<Route> {
  const { address, domain } = (await settingsFile().read()) ?? {}
  const relay = config().relay ?? (address ? readSshAddress(address, 'The relay') : undefined)
  return relay ? { address: relay, domain: domain ?? relay.host } : { address: config().shareService }
}

/** A relay knows its own subdomains by their first label, and other names in full. */
export function nameOnRelay(name: string, relayDomain: string): string {
  const [label, ...rest] = name.split('.')
  return rest.join('.') === relayDomain.replace(/:\d+$/, '') ? label! : name
}

export async function publicKey(): Promise<string> {
  if (!stampOf(`${keyFile()}.pub`)) {
    if (!Bun.which('ssh-keygen')) throw new Problem('Sharing needs OpenSSH, which is not installed')
    await rm(keyFile(), { force: true })
    const { code, errors } = await run([
      'ssh-keygen',
      '-q',
      '-t',
      'ed25519',
      '-N',
      '',
      '-C',
      'nose-pluto',
      '-f',
      keyFile(),
    ])
    if (code !== 0) throw new Problem(`Could not make a key: ${errors.trim()}`)
  }
  return (await readFile(`${keyFile()}.pub`, 'utf8')).trim()
}

export const RelayChange = v.object({
  address: v.optional(v.string()),
  domain: v.optional(v.string()),
  off: v.boolean(),
  forgetKey: v.boolean(),
})

/** Returns whether anything changed. */
export async function changeRelay({
  address,
  domain,
  off,
  forgetKey,
}: v.InferOutput<typeof RelayChange>): Promise<boolean> {
  const name = domain?.toLowerCase().replace(/^\*\./, '')
  if (name !== undefined && !isHostName(name.replace(/:\d{1,5}$/, '')))
    throw new Problem(`"${domain}" is not a domain such as example.org`)
  const given = address === undefined ? undefined : readSshAddress(address, 'The address')
  if (config().relay && (off || (given && !Bun.deepEquals(given, config().relay))))
    throw new Problem('NOSE_RELAY is set, so only the domain can be changed here')
  const old = await settingsFile().read()
  if (off) await settingsFile().write({})
  else if (address || name)
    await settingsFile().write({ address: address ?? old?.address, domain: name ?? old?.domain })
  if (forgetKey) await rm(knownHostsFile(), { force: true })
  return Boolean(off || address || name || forgetKey)
}

export async function describeRelay(): Promise<{
  address: string | null
  domain: string | null
  key: string
}> {
  const {
    address: { user, host, port },
    domain,
  } = await currentRoute()
  return {
    address: domain ? `ssh://${user}@${host}:${port}` : null,
    domain: domain ?? null,
    key: await publicKey(),
  }
}
