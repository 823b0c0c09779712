// Slow downloads, with and without a length. One that curl takes for whole must be whole.

import { ok } from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { scratch } from '../../support/scratch'
import { asOwner, curl } from '../http'
import { DONE } from '../storm'

const PIECE = 'x'.repeat(5000)
const PIECES = 10
export const DRIPPED = Buffer.from(PIECE.repeat(PIECES))
/** With node:http, since `Bun.serve` gives no stream a length. */
export const DRIPPING_APP = (secret) => `import { createServer } from 'node:http'
createServer(async ({ url }, response) => {
  if (!url.startsWith('/open/')) return response.end('${secret}')
  if (url === '/open/sized') response.setHeader('content-length', ${DRIPPED.length})
  for (let i = 0; i < ${PIECES}; i++) response.write('${PIECE}'), await Bun.sleep(80)
  response.end()
}).listen(process.env.PORT)`

function downloading(name, pauseMs, args, isWhole) {
  const file = `${scratch()}/download`
  async function step() {
    const complaint = await curl('-o', file, ...args)
    if (complaint) return complaint
    const body = readFileSync(file)
    ok(isWhole(body), `A broken download of ${body.length} bytes looked whole`)
    return DONE
  }
  return { name: `download: ${name}`, pauseMs, step }
}

export function appDownloads(fleet, shareUrl) {
  const ways = {
    app: (path) => ['-H', `host: vault.localhost:${fleet.env.NOSE_HTTP_PORT}`, fleet.url + path],
    share: (path) => [shareUrl + path],
  }
  return Object.entries(ways).flatMap(([way, to]) =>
    ['sized', 'chunked'].map((kind) =>
      downloading(`${way}, ${kind}`, 300, to(`/open/${kind}`), (body) => body.equals(DRIPPED)),
    ),
  )
}

function unzips(body) {
  try {
    return Bun.gunzipSync(body).length > 0
  } catch {
    return false
  }
}

/** The file is larger than the sockets' buffers, so that the services are still sending when a blow falls. */
export function ownersDownloads(fleet) {
  const big = randomBytes(16_000_000)
  fleet.write({ '_downloads/big': big, '_downloads/folder/part': big.subarray(0, 4_000_000) })
  const to = (name, rate) => [
    ...asOwner(fleet),
    ...['--limit-rate', rate],
    `${fleet.url}/api/files/file?${new URLSearchParams({ path: `_downloads/${name}` })}`,
  ]
  return [
    downloading('file', 1000, to('big', '8M'), (body) => body.equals(big)),
    downloading('folder', 2000, to('folder', '2M'), unzips),
  ]
}
