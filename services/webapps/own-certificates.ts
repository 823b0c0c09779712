// Hands the certificates in NOSE_CERTIFICATES to Caddy, which would not start with a bad one.
// ops/start-caddy restarts it when they change.

import { statSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { join } from 'node:path'
import { namesIn, writeAtomic } from '../../shared/base/files'
import { messageOf } from '../../shared/base/problem'
import { checkedCertificates } from '../../shared/config/own-certificates'
import type { Context } from '../../shared/fleet/service'
import { type Chain, namesOf, readChains } from './certificate-chains'

const CHECK_MS = 2000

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
      const { chains, faults } = await readChains(folder, checkedCertificates())
      const names = chains.map(({ certificates }) => namesOf(certificates[0]!))
      if (await handOver(chains)) log.info(`Using your certificate for ${names.join('; ')}`)
      faults.forEach(warn)
    } catch (error) {
      warn(`NOSE_CERTIFICATES cannot be used: ${messageOf(error)}. The certificates stay as they were.`)
    }
  }
}
