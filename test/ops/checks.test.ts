import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { lackingArm64 } from '../../ops/checks/arm64'
import { importFault } from '../../ops/checks/imports'
import { INSTALL_DIR } from '../../shared/config/config'

test.each([
  ['services/gateway/client/a.ts', '../../../grammar/parse', true],
  ['services/gateway/a.ts', '../shrimp/b', false],
  ['shared/api/a.ts', '../../services/shrimp/b', false],
  ['shared/api/a.ts', '../formats', true],
  ['shared/base/a.ts', '../config/paths', false],
  ['shared/text/a.ts', '@/terminal', false],
  ['shared/loose.ts', './base/files', false],
  ['bin/a.ts', '../ops/b', false],
  ['ops/main.ts', './cli/console', true],
  ['ops/launcher/a.ts', '../cli/console', false],
  ['ops/cli/a.ts', '../../services/webapps/b', false],
])('may %s import %s', (file, specifier, isAllowed) => expect(!importFault(file, specifier)).toBe(isAllowed))

test('the lockfile check notices a missing arm64 build', () => {
  const lockfile = readFileSync(`${INSTALL_DIR}/bun.lock`, 'utf8')
  expect(lackingArm64(lockfile)).toEqual([])
  expect(lackingArm64(lockfile.replace(/^ +"@oven\/bun-linux-aarch64.*\n/gm, ''))).toEqual(['bun'])
})
