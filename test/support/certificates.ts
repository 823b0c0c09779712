import { readFileSync } from 'node:fs'
import { scratch } from './scratch'

/** A certificate and its key, as PEM. It is self-signed, unless `flags` for openssl say otherwise. */
export function makeCertificate(names, days = 30, flags = []) {
  const folder = scratch()
  const hosts = names.map((name) => `${/^[\d.]+$/.test(name) ? 'IP' : 'DNS'}:${name}`)
  const { exitCode, stderr } = Bun.spawnSync(
    [
      ...'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert'.split(
        ' ',
      ),
      ...['-days', String(days), '-subj', '/CN=test'],
      ...(hosts.length > 0 ? ['-addext', `subjectAltName=${hosts}`] : []),
      ...flags,
    ],
    { cwd: folder, env: process.env },
  )
  if (exitCode !== 0) throw new Error(String(stderr))
  const [cert, key] = ['cert', 'key'].map((name) => readFileSync(`${folder}/${name}`, 'utf8'))
  return { cert, key, certFile: `${folder}/cert`, keyFile: `${folder}/key` }
}
