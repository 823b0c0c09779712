import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runDir } from './paths'

/** Where webapps puts the owner's certificates for Caddy, once it has checked them. */
export const checkedCertificates = (): string => join(runDir(), 'web', 'certificates')

/** Whether Caddy has one of the owner's for this name. */
export function hasOwnCertificate(name: string): boolean {
  const { X509Certificate } = require('node:crypto') as typeof import('node:crypto')
  return [...new Bun.Glob('*.pem').scanSync({ cwd: checkedCertificates(), absolute: true })].some((file) =>
    new X509Certificate(readFileSync(file)).checkHost(name),
  )
}
