// `npm test`: gets what the tests need, runs them, and ends with a count.

import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { INSTALL_DIR } from '../shared/config/config'
import { ensureTestTools, findChromium } from './support/tools'

const SUITES = ['grammar', 'shared', 'bin', 'services', 'docs', 'ops', 'released']
/** Each restarts whole fleets, fills a limit or drives Chromium for long, so `npm run test:slow` has them. */
const SLOW = [
  'ops/backup.test.ts',
  'ops/install.test.ts',
  'ops/namespaces.test.ts',
  'ops/upgrade.test.ts',
  'services/faults.test.ts',
  'services/limits.test.ts',
  'services/shrimp/git.test.ts',
  'services/webapps/kinds.test.ts',
  'services/gateway/client/editor.test.ts',
  'services/gateway/client/games.test.ts',
  'services/gateway/client/manual.test.ts',
  'services/gateway/client/output.test.ts',
  'services/gateway/client/window.test.ts',
]
const asked = process.argv[2] === '--slow' ? SLOW : process.argv.slice(2)
const quickFiles = () =>
  [...new Bun.Glob(`{${SUITES}}/**/*.test.ts`).scanSync(import.meta.dir)]
    .filter((file) => !SLOW.includes(file))
    .sort()

// These add to PATH and LD_LIBRARY_PATH, so they come before the environment is copied.
await ensureTestTools()
const chromium = asked[0]?.startsWith('containers') ? '' : await findChromium()
const scratch = mkdtempSync(join(tmpdir(), 'nose-tests-'))
const report = join(scratch, 'report.xml')
const suites = (asked.length > 0 ? asked : quickFiles()).map((name) => `./test/${name}`)
// None of the caller's own settings may reach a fleet under test.
const inherited = Object.entries(process.env).filter(([name]) => !/^(?:NOSE_|NO_DNS|BUN_HOT)/.test(name))
const env = {
  ...Object.fromEntries(inherited),
  BUN_CONFIG_MAX_HTTP_REQUESTS: '2000',
  CHROMIUM: chromium,
}
const command = [
  process.execPath,
  'test',
  '--no-env-file',
  '--timeout=90000',
  ...(asked[0]?.startsWith('containers') ? [] : ['--parallel=3']),
  '--reporter=junit',
  `--reporter-outfile=${report}`,
  ...suites,
]
const tests = Bun.spawn(command, { cwd: INSTALL_DIR, env, stdio: ['ignore', 'inherit', 'inherit'] })
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => tests.kill())
const code = await tests.exited

const totals =
  /<testsuites[^>]*/.exec(
    await Bun.file(report)
      .text()
      .catch(() => ''),
  )?.[0] ?? ''
const [all, failed, skipped] = ['tests', 'failures', 'skipped'].map((name) =>
  Number(new RegExp(` ${name}="(\\d+)"`).exec(totals)?.[1] ?? 0),
)
rmSync(scratch, { recursive: true })
console.log(`\n${all - failed - skipped} passed, ${failed} failed`)
process.exit(code)
