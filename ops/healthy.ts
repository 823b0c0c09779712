// The test that an upgrade must pass: every service is up, the page builds, and a command runs.
// Usage: healthy.ts [COMMIT] [URL], where URL leads through Caddy.

import { gatewaySocket, runRemotely } from './cli/remote'

const [commit = '', url] = process.argv.slice(2)
delete process.env.NOSE_URL

for (const path of ['/healthz', '/']) {
  const { ok, status } = await fetch((url ?? 'http://localhost') + path, {
    unix: url ? undefined : await gatewaySocket(),
    proxy: false,
    signal: AbortSignal.timeout(20_000),
  })
  if (!ok) throw new Error(`${path} answered ${status}`)
}

setTimeout(() => process.exit(1), 20_000)
const { json = '', output } = await runRemotely('services | where name = shrimp | get version', true)
if (json === '' || !json.includes(commit.slice(0, 7)))
  throw new Error(`The fleet answered: ${json || output}`)
process.exit(0)
