import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { CADDY_TOOL, ensureCaddy } from '../../ops/launcher/caddy'
import { ensureTool, findProgram, REDIS_TOOL, toolsDir } from '../../ops/launcher/tools'
import { run } from '../../shared/base/run'

const LINUX_TOOLS = [
  { program: 'ssh', debian: 'openssh-client' },
  { program: 'sshd', debian: 'openssh-server' },
  { program: 'bwrap', debian: 'bubblewrap' },
  { program: 'openssl', debian: 'openssl' },
  { program: 'git', debian: 'git' },
  { program: 'ip', debian: 'iproute2' },
  { program: 'dig', debian: 'bind9-dnsutils' },
]

export async function ensureTestTools() {
  for (const tool of [REDIS_TOOL, CADDY_TOOL, ...(process.platform === 'linux' ? LINUX_TOOLS : [])])
    await ensureTool(tool)
  await ensureCaddy()
}

const SHELL = 'chromium-headless-shell'

export async function findChromium() {
  // The headless shell opens a tab in a third of the time.
  const installed = [SHELL, 'chromium', 'chromium-browser', 'google-chrome'].map(findProgram)
  const known = [
    process.env.CHROMIUM,
    ...installed,
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  ].find((path) => path && existsSync(path))
  if (known) return known

  // Debian's own command is a script that looks in /usr/lib.
  const fetched = join(toolsDir(), SHELL, 'usr/lib/chromium', SHELL)
  await ensureTool({ program: SHELL, debian: SHELL }).catch(() => {})
  if (existsSync(fetched)) return fetched

  // Ubuntu has it only as a snap.
  const { chromium } = await import('playwright-core')
  await run(['node', 'node_modules/playwright-core/cli.js', 'install', 'chromium'])
  if (existsSync(chromium.executablePath())) return chromium.executablePath()
  throw new Error('The tests need Chromium. Install it, or set CHROMIUM to its path.')
}
