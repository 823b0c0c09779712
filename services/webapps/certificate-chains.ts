// Makes chains from a folder of PEM files. Every ACME client and authority names, splits and orders them
// in its own way, so only what they hold counts.

import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto'
import { existsSync, statSync } from 'node:fs'
import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { Problem } from '../../shared/base/problem'

/** A chain with its key is about 10 kB. Larger files are something else. */
const MAX_FILE_BYTES = 1_000_000
/** Any ACME client should have renewed by then, even a six-day certificate. */
const WARN_MS = 2 * 86_400_000

/** The site's own certificate comes first. */
export type Chain = { certificates: X509Certificate[]; key: KeyObject }
type PemFile = { name: string; certificates: X509Certificate[]; keys: KeyObject[]; fault?: string }

const blocksIn = (text: string, kind: string): string[] =>
  text.match(new RegExp(`-----BEGIN ${kind}-----[^-]+-----END ${kind}-----`, 'g')) ?? []

const endOf = ({ validTo }: X509Certificate): number => Date.parse(validTo)
const hasBegun = ({ validFrom }: X509Certificate): boolean => Date.parse(validFrom) <= Date.now()
const namesHosts = ({ subjectAltName }: X509Certificate): boolean =>
  /DNS:|IP Address:/.test(subjectAltName ?? '')
const isSignedBy = (one: X509Certificate, issuer: X509Certificate): boolean =>
  one.issuer === issuer.subject && one.verify(issuer.publicKey)

export const namesOf = ({ subjectAltName }: X509Certificate): string =>
  subjectAltName!.replace(/DNS:|IP Address:/g, '')

function whyUnread(name: string, bytes: Buffer): string | undefined {
  if (bytes.includes('BEGIN ENCRYPTED PRIVATE KEY') || bytes.includes('Proc-Type: 4,ENCRYPTED'))
    return `The key in ${name} has a passphrase. Take it off with openssl pkey.`
  const isDer = bytes[0] === 0x30 && bytes[1] === 0x82
  return isDer ? `${name} is DER or PKCS #12, and is not read. Convert it to PEM.` : undefined
}

async function readFiles(folder: string): Promise<PemFile[]> {
  const files: PemFile[] = []
  for (const name of (await readdir(folder)).sort()) {
    const path = join(folder, name)
    const stats = statSync(path, { throwIfNoEntry: false })
    if (!stats)
      throw new Problem(`${name} is a link that leads nowhere. Copy the file itself into the folder`)
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) continue
    const bytes = await readFile(path)
    const text = String(bytes)
    try {
      const keys = blocksIn(text, '(?:RSA |EC )?PRIVATE KEY').map((block) => createPrivateKey(block))
      const certificates = blocksIn(text, 'CERTIFICATE').map((block) => new X509Certificate(block))
      if (certificates.length !== text.split('BEGIN CERTIFICATE-').length - 1)
        throw new Error('It is cut short')
      files.push({ name, certificates, keys, fault: whyUnread(name, bytes) })
    } catch {
      throw new Problem(`${name} is damaged, or has a kind of key that browsers do not take`)
    }
  }
  return files
}

/** Follows the signatures upwards, taking the first candidate that fits at each step. */
function withIssuers(site: X509Certificate, candidates: X509Certificate[]): X509Certificate[] {
  const chain = [site]
  for (let last = site; last.issuer !== last.subject; last = chain.at(-1)!) {
    const issuer = candidates.find(
      (one) => isSignedBy(last, one) && !chain.some(({ raw }) => raw.equals(one.raw)),
    )
    if (!issuer) break
    chain.push(issuer)
  }
  return chain
}

function chainsIn(files: PemFile[]): Chain[] {
  const keys = files.flatMap((file) => file.keys)
  const current = files.flatMap((file) => file.certificates).filter((one) => endOf(one) > Date.now())
  return files.flatMap(({ certificates }) =>
    certificates.filter(namesHosts).flatMap((site) => {
      const key = keys.find((found) => site.checkPrivateKey(found))
      return key ? { certificates: withIssuers(site, [...certificates, ...current]), key } : []
    }),
  )
}

/** For each set of names: one that has begun, of those the newest, and of those the longest chain. */
function bestOf(chains: Chain[]): Map<string, Chain> {
  const sorted = chains.toSorted(
    ({ certificates: a }, { certificates: b }) =>
      Number(hasBegun(a[0]!)) - Number(hasBegun(b[0]!)) || endOf(a[0]!) - endOf(b[0]!) || a.length - b.length,
  )
  return new Map(sorted.map((chain) => [namesOf(chain.certificates[0]!), chain]))
}

function faultOf({ certificates }: Chain): string | undefined {
  const site = certificates[0]!
  const yours = `Your certificate for ${namesOf(site)}`
  if (endOf(site) < Date.now()) return `${yours} ended on ${site.validTo}. Renew it.`
  if (endOf(site) < Date.now() + WARN_MS) return `${yours} is good only until ${site.validTo}. Renew it.`
  // A public authority says where its intermediate is. A root of the owner's own needs none.
  if (certificates.length === 1 && site.infoAccess?.includes('CA Issuers'))
    return `${yours} lacks its issuer's, so some devices will refuse it. Add the chain to the folder.`
  return undefined
}

/** Gives the chains to serve, and what to tell the owner. Where a renewal lacks its key, the one `inUse` stays. */
export async function readChains(
  folder: string,
  inUse: string,
): Promise<{ chains: Chain[]; faults: string[] }> {
  const files = await readFiles(folder)
  const keys = files.flatMap((file) => file.keys)
  const best = bestOf(chainsIn(files))
  const old = bestOf(existsSync(inUse) ? chainsIn(await readFiles(inUse)) : [])
  const faults = files.flatMap(({ fault }) => fault ?? [])
  const serving = new Map(best)
  for (const { name, certificates } of files)
    for (const one of certificates) {
      const hasKey = keys.some((key) => one.checkPrivateKey(key))
      if (!namesHosts(one)) {
        if (hasKey || !one.ca)
          faults.push(`${name} names no host in subjectAltName, so browsers would refuse it.`)
        continue
      }
      const names = namesOf(one)
      const chosen = best.get(names)?.certificates[0]
      if (hasKey || (chosen && endOf(chosen) >= endOf(one))) continue
      faults.push(`${name}, for ${names}, is not used: it must be together with its unencrypted key.`)
      if (!chosen && old.has(names)) serving.set(names, old.get(names)!)
    }
  const chains = [...serving.values()]
  if (chains.length === 0) {
    const none =
      'it has no certificate together with its unencrypted key, as PEM, and subfolders are not read'
    throw new Problem(faults.join(' ').replace(/\.$/, '') || none)
  }
  return { chains, faults: [...faults, ...chains.flatMap((chain) => faultOf(chain) ?? [])] }
}
