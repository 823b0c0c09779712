// The cookbook's recipes are run as they are printed.

import { afterAll, expect, test } from 'bun:test'
import { blocksOf, filesOf } from '../support/manual'
import { valueFrom } from '../support/shrimp'

const echo = Bun.serve({
  hostname: '127.0.0.1',
  port: 0,
  fetch: async (request) => Response.json(await request.json()),
})
afterAll(() => echo.stop(true))

test.each(blocksOf('docs/cookbook.md').filter(({ info }) => info === 'shrimp'))(
  'recipe %#',
  async ({ code: block }) => {
    const steps = [...block.matchAll(/(.+?)\n# gives ([^\n]*)\n/gs)]
    expect(steps.map(([step]) => step).join('')).toBe(block)
    for (const [, code, expected] of steps) {
      const local = code.replace('https://example.com/', echo.url.href)
      expect(await valueFrom(local, { files: filesOf('docs/cookbook.md') })).toEqual(JSON.parse(expected))
    }
  },
)
