// `npm run test:network`. Each file runs in a network namespace of its own, where it can reach nothing else.

import { expect, test } from 'bun:test'
import { ensureTool } from '../../ops/launcher/tools'
import { run } from '../../shared/base/run'

const unshare = ['unshare', '--net', ...(process.getuid() === 0 ? [] : ['--map-root-user'])]
const hasNamespaces = Boolean(Bun.which('unshare')) && (await run([...unshare, 'true'])).code === 0

if (hasNamespaces) {
  await ensureTool({ program: 'avahi-daemon', debian: 'avahi-daemon' })
  await ensureTool({ program: 'pebble', debian: 'pebble' })
  // It holds only libraries, so this fetches it and then finds no program.
  await ensureTool({ program: 'libnss-mdns', debian: 'libnss-mdns' }).catch(() => {})
}

for (const [title, file] of [
  ['names on the LAN, beside avahi and through nss-mdns', 'avahi'],
  ['a relay gets certificates from an ACME server, and a share mends itself', 'internet'],
])
  test.concurrent.if(hasNamespaces)(
    title,
    async () => {
      const { errors, code } = await run(
        [...unshare, process.execPath, 'test', '--timeout=90000', `${import.meta.dir}/${file}.inside.ts`],
        { env: process.env },
      )
      expect(code === 0 ? 'passed' : errors).toBe('passed')
    },
    300_000,
  )
