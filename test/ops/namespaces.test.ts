// Tests that need a network or a disk of their own. Each is a file that runs in a Linux namespace.

import { expect, test } from 'bun:test'
import { run } from '../../shared/base/run'

for (const [title, kind, file] of [
  ['the LAN finds the fleet and its apps by name', '--net', 'mdns'],
  ['a full disk gives clear errors, and all is well once there is room', '--mount', 'full-disk'],
]) {
  // As root there is no need for a user namespace, and some containers allow none.
  const unshare = ['unshare', kind, ...(process.getuid() === 0 ? [] : ['--map-root-user'])]
  const hasNamespaces = Boolean(Bun.which('unshare')) && (await run([...unshare, 'true'])).code === 0

  test.if(hasNamespaces)(title, async () => {
    const { errors, code } = await run(
      [...unshare, process.execPath, 'test', '--timeout=60000', `${import.meta.dir}/${file}.inside.ts`],
      { env: process.env },
    )
    expect(code === 0 ? 'passed' : errors).toBe('passed')
  })
}
