// Hands the certificates in NOSE_CERTIFICATES to Caddy, which would not start with a bad one.
// ops/start-caddy restarts it when they change.

import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto'
import { statSync } from 'node:fs'
import { readdir, readFile, rm } from 'node:fs/promises'
import { join } from 'node:path'
import { namesIn, writeAtomic } from '../../shared/base/files'
import { messageOf, Problem } from '../../shared/base/problem'
import { checkedCertificates } from '../../shared/config/own-certificates'
import type { Context } from '../../shared/fleet/service'

const CHECK_MS = 2000
/** A chain with its key is about 10 kB. Larger files are something else. */
const MAX_FILE_BYTES = 1_000_000
/** Any ACME client should have renewed by then, even a six-day certificate. */
const WARN_MS = 2 * 86_400_000

type Chain = { certificates: X509Certificate[]; key: KeyObject }

const blocksIn = (text: string, kind: string): string[] =>
  text.match(new RegExp(`-----BEGIN ${kind}-----[^-]+-----END ${kind}-----`, 'g')) ?? []

const endOf = ({ certificates }: Chain): number => Date.parse(certificates[0]!.validTo)
const namesOf = ({ certificates }: Chain): string => certificates[0]!.subjectAltName!.replaceAll('DNS:', '')

/** Files are told apart by what they hold, since every ACME client names them in its own way. */
async function readChains(folder: string): Promise<Chain[]> {
  const keys: KeyObject[] = []
  const lists: X509Certificate[][] = []
  for (const name of (await readdir(folder)).sort()) {
    const path = join(folder, name)
    if (!statSync(path, { throwIfNoEntry: false }))
      throw new Problem(`${name} is a link that leads nowhere. Copy the file itself into the folder`)
    if (!statSync(path).isFile() || statSync(path).size > MAX_FILE_BYTES) continue
    const text = await readFile(path, 'utf8')
    try {
      keys.push(...blocksIn(text, '(?:RSA |EC )?PRIVATE KEY').map((block) => createPrivateKey(block)))
      const blocks = blocksIn(text, 'CERTIFICATE')
      if (blocks.length !== text.split('BEGIN CERTIFICATE-').length - 1) throw new Error('It is cut short')
      lists.push(blocks.map((block) => new X509Certificate(block)))
    } catch {
      throw new Problem(`${name} is damaged`)
    }
  }
  const chains = lists.flatMap((certificates) => {
    const key =
      certificates[0]?.subjectAltName && keys.find((found) => certificates[0]!.checkPrivateKey(found))
    return key ? { certificates, key } : []
  })
  if (chains.length === 0)
    throw new Problem('it has no certificate together with its unencrypted key, as PEM')
  // For each set of names, the newest, and of those the file that has the intermediates too.
  chains.sort((a, b) => endOf(a) - endOf(b) || a.certificates.length - b.certificates.length)
  return [...new Map(chains.map((chain) => [namesOf(chain), chain])).values()]
}

/** Returns whether anything changed. */
async function handOver(chains: Chain[]): Promise<boolean> {
  const files = new Map(
    chains.map(({ certificates, key }) => {
      const pem = `${certificates.map((one) => one.toString().trim()).join('\n')}\n${key.export({ type: 'pkcs8', format: 'pem' })}`
      return [`${Bun.hash(pem).toString(36)}.pem`, pem]
    }),
  )
  const old = namesIn(checkedCertificates())
  const [added, gone] = [
    [...files].filter(([name]) => !old.includes(name)),
    old.filter((name) => !files.has(name)),
  ]
  for (const [name, pem] of added) await writeAtomic(join(checkedCertificates(), name), pem, 0o640)
  for (const name of gone) await rm(join(checkedCertificates(), name), { force: true })
  return added.length + gone.length > 0
}

/** Unlike `stampOf`, this changes with a file's permissions too. */
function changedAt(path: string): number {
  try {
    return statSync(path).ctimeMs
  } catch {
    return 0
  }
}

function stampOfFolder(folder: string): string {
  const stamps = namesIn(folder).map((name) => changedAt(join(folder, name)))
  // The date, so that a fault or a coming expiry is told once a day.
  return [new Date().toDateString(), ...stamps].join()
}

export async function followCertificates(folder: string, { log, bus }: Context): Promise<void> {
  function warn(data: string): void {
    log.error(data)
    bus.announce({ type: 'notice', data })
  }
  // A renewal writes several files, so they are read once they have stopped changing.
  let [seen, read] = [stampOfFolder(folder), '']
  for (; ; await Bun.sleep(CHECK_MS)) {
    const before = seen
    try {
      seen = stampOfFolder(folder)
      if (seen !== before || seen === read) continue
      read = seen
      const chains = await readChains(folder)
      if (await handOver(chains)) log.info(`Using your certificate for ${chains.map(namesOf).join('; ')}`)
      for (const chain of chains.filter((one) => endOf(one) < Date.now() + WARN_MS))
        warn(
          `Your certificate for ${namesOf(chain)} is good only until ${chain.certificates[0]!.validTo}. Renew it.`,
        )
    } catch (error) {
      warn(`NOSE_CERTIFICATES cannot be used: ${messageOf(error)}. The certificates stay as they were.`)
    }
  }
}
