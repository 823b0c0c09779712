import { readFileSync } from 'node:fs'
import { scratch } from './scratch'

/** A self-signed certificate and its key, as PEM. */
export function makeCertificate(names, days = 30) {
  const folder = scratch()
  const { exitCode, stderr } = Bun.spawnSync(
    [
      ...'openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert'.split(
        ' ',
      ),
      ...['-days', String(days), '-subj', '/CN=test'],
      ...[
        '-addext',
        `subjectAltName=${names.map((name) => `${/^[\d.]+$/.test(name) ? 'IP' : 'DNS'}:${name}`)}`,
      ],
    ],
    { cwd: folder, env: process.env },
  )
  if (exitCode !== 0) throw new Error(String(stderr))
  const [cert, key] = ['cert', 'key'].map((name) => readFileSync(`${folder}/${name}`, 'utf8'))
  return { cert, key, certFile: `${folder}/cert`, keyFile: `${folder}/key` }
}
