import { expect, test } from 'bun:test'
import { run } from '../../shared/run'

// As root there is no need for a user namespace, and some containers allow none.
const unshare = ['unshare', '--net', ...(process.getuid() === 0 ? [] : ['--map-root-user'])]
const hasNamespaces = Boolean(Bun.which('unshare')) && (await run([...unshare, 'true'])).code === 0

test.if(hasNamespaces)('the LAN finds the fleet and its apps by name', async () => {
  const { errors, code } = await run(
    [...unshare, process.execPath, 'test', '--timeout=60000', `${import.meta.dir}/mdns.inside.ts`],
    { env: process.env },
  )
  expect(code === 0 ? 'passed' : errors).toBe('passed')
})
