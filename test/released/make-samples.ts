// Makes the samples, by using the first release as an owner would.
// Usage: bun test/released/make-samples.ts CHECKOUT

import { chmodSync, copyFileSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { launchBrowser, Tab } from '../support/browser'
import { git } from '../support/checkout'
import { Fleet, fleetSettings } from '../support/fleet'
import { removeScratch } from '../support/scratch'
import { Relay } from '../support/ssh'
import { ensureTestTools } from '../support/tools'
import { until } from '../support/wait'
import {
  API_KEY,
  copyProjects,
  newHome,
  OWNER_PASSWORD,
  SESSION,
  sample,
  tar,
  VISITOR_PASSWORD,
} from './samples'

const RELEASE = '48ad55e'

const VARIABLES = [
  "plain = [42 -1.5 true false nil 'é 🦐\\n' [] [=] [a=[b=[1 2]]]]",
  'big = 9007199254740993',
  'pattern = //colou?r//i',
  'lookalike = [record=1 integer=2 regex=3 fn=4 html="<b>"]',
  'listing = ls big.txt | select name size',
  'rate = 2',
  "greet = fn name greeting='hi': '$greeting $name' end",
  'scaled = fn n: n * rate end',
  'factorial = fn n: if n <= 1: 1 else: n * (factorial (n - 1)) end end',
  'count-down = fn n: if n = 0: return done end; count-down (n - 1) end',
  'account = fn: n = 0; [add=(fn by: n = n + by end) read=(fn: n end)] end',
  'purse = account; deposit = purse.add; balance = purse.read; deposit 5',
  'adders = [1 2] | map (fn a: fn b: a + b end end)',
  'shout = ref upcase',
  'next-ticket = ticket A; next-ticket',
  'loops = fn: t = 0; for n in [1 2 3 4]: if n > 3: break end; t = t + n end; while t < 20: t = t * 2 end; t end',
  "careful = fn x: try: if x: throw 'no luck' end; 1 / 0 catch e: e.message end end",
  'logic = fn a b: [(a or b) (a and b) (not a) (a != b) (a >= b) (a % b) [sum=(a + b)].sum] end',
  "query = fn rows: rows | where age > 30 and name != Bob | get name | join ', ' | echo found _ end",
  "flagged = fn: [(range 1 5 | tail -n 1) (range 1 5 | head lines=1) (ls *.txt | get name) ('Color' | grep //^c//i)] end",
  'dropped = 1; unset dropped',
]

async function fill(fleet, relay) {
  copyProjects(fleet.dir, 'diary', 'poster', 'draft', 'tool')
  fleet.write({
    'diary/.env': 'TITLE="My $diary"\nAPI_KEY=overridden\n',
    'diary/big.txt': 'x'.repeat(2500),
    'diary/run.sh': '#!/bin/sh\n',
    'diary/old/letter.txt': 'Dear Ada',
    'diary/a folder/één.txt': 'first',
  })
  chmodSync(join(fleet.dir, 'diary/run.sh'), 0o755)
  symlinkSync('big.txt', join(fleet.dir, 'diary/link'))

  const tab = await fleet.client(SESSION)
  for (const line of ['project diary', 'timezone Asia/Tokyo', "echo 'two\nlines 🦐'"])
    await tab.run(line, { remember: true })
  await tab.answering('secret set API_KEY', API_KEY)
  await tab.text('jobs run=tidy')
  await tab.error('jobs run=broken')
  await fleet.app('diary', '/', { method: 'POST', body: 'It rained' })
  await tab.text('rm -r old; versions')
  fleet.write({ 'diary/a folder/één.txt': 'second' })
  await tab.text('versions')

  relay.admit(await tab.text(`relay ${relay.address} ${relay.domain}`))
  await tab.text('share poster')
  await tab.answering('share diary password=true', VISITOR_PASSWORD)

  const browser = await launchBrowser()
  const page = await Tab.open(browser, fleet)
  await page.run('project diary')
  await page.run('plays')
  await until(() => Bun.file(fleet.state('shrimp/games/plays.json')).exists())
  await browser.close()

  for (const line of VARIABLES) await tab.text(line)
  await tab.text("note 'buy ink'; cd 'a folder'")
  tab.send({ type: 'session:update', data: { mode: 'tall' } })
  await tab.text('echo the last line')
  return tab
}

/** What a program can rely on in each built-in command, a line each. */
async function listCommands(fleet) {
  const { shapes } = await (await fleet.client()).next('commands')
  const lines = shapes.map(({ name, params, input, examples }) =>
    JSON.stringify({
      name,
      piped: Boolean(input),
      params: params.map(({ name, types, short, choices }) => ({ name, types, short, choices })),
      examples: examples.filter((example) => 'value' in example),
    }),
  )
  return `${lines.join('\n')}\n`
}

const checkout = resolve(process.argv[2] ?? '.')
const isRelease = (await git(checkout, 'rev-parse', 'HEAD')).startsWith(RELEASE)
if (!isRelease || (await git(checkout, 'status', '--porcelain')))
  throw new Error(`${checkout} is not a clean checkout of ${RELEASE}`)

await ensureTestTools()
const home = newHome()
const folders = { NOSE_DIR: join(home, 'nose'), NOSE_STATE: join(home, 'state') }
const fleet = new Fleet(fleetSettings({ ...folders, NOSE_PASSWORD: OWNER_PASSWORD }))
const relay = await new Relay().start()
try {
  await fleet.start(['node', 'ops/nose.mjs', 'up'], checkout)
  const token = fleet.token
  const tab = await fill(fleet, relay)
  writeFileSync(sample('commands.jsonl'), await listCommands(fleet))

  const other = await fleet.client()
  const answers = await other.value(
    'project diary; [history=(history) versions=(versions) jobs=(jobs | select job last result)]',
  )
  await other.text(`pack diary ${home}/diary.nose.png; backup ${home}/backup.tar.gz`)
  for (const name of ['diary.nose.png', 'backup.tar.gz']) copyFileSync(join(home, name), sample(name))
  const made = {
    home,
    at: Date.now(),
    token,
    logLength: tab.seq,
    certificate: await (await fetch(`${fleet.url}/ca.crt`)).text(),
    relay: {
      address: relay.address,
      domain: relay.domain,
      hostKey: readFileSync(join(relay.sshd.folder, 'host_key')).toBase64(),
      admitted: readFileSync(relay.sshd.keys, 'utf8'),
    },
    ...answers,
  }
  await fleet.stop()
  writeFileSync(sample('made.json'), `${JSON.stringify(made, null, 2)}\n`)
  // These name the checkout, or are sockets. Every start writes them anew.
  const leftOut = ['state/run', 'state/fleet.log', 'state/caddy/caddy/autosave.json'].map(
    (path) => `--exclude=${path}`,
  )
  await tar('-czf', sample('home.tar.gz'), '--owner=0', '--group=0', ...leftOut, '-C', home, 'nose', 'state')
} finally {
  await Promise.all([fleet.stop(), relay.stop()])
  rmSync(home, { recursive: true })
  removeScratch()
}
