import { appendFileSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { ensureTool, findProgram, toolsDir } from '../../ops/launcher/tools'
import { run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { bunFor } from '../../shared/projects/user-code'
import { must } from '../support/checkout'
import { scratch } from '../support/scratch'
import { seeded } from '../support/wait'
import { debianPeer, NOSE, nushell, timeOf } from './peers'
import { inTurns, ms, report, same } from './report'

/** Writes a CSV file, and gives how many rows the shop with the largest amount has over 20. */
function writeSpending(path, rows) {
  const random = seeded(rows)
  const [lines, counts] = [['id,date,shop,item,amount', '0,2026-01-01,shop7,gold,100000'], Array(50).fill(0)]
  for (let id = 1; id < rows; id++) {
    const [shop, cents] = [random(50), random(10_000)]
    if (cents > 2000) counts[shop]++
    lines.push(
      `${id},2026-0${1 + random(9)}-1${random(10)},shop${shop},item ${random(1000)},${(cents / 100).toFixed(2)}`,
    )
  }
  appendFileSync(path, `${lines.join('\n')}\n`)
  return counts[7] + 1
}

/** DuckDB comes as a library for Node. This prints the first cell of a query's result. */
async function duckdb() {
  const prefix = join(toolsDir(), 'duckdb')
  const library = join(prefix, 'node_modules/@duckdb/node-api')
  if (!existsSync(library))
    await must(['npm', 'install', '--prefix', prefix, '--ignore-scripts', '@duckdb/node-api@1.5.6-r.1'])
  const code = `require(${JSON.stringify(library)}).DuckDBInstance.create().then((db) => db.connect())
    .then((db) => db.runAndReadAll(process.argv[1])).then((rows) => console.log(String(rows.getRows()[0][0])))`
  return ['node', '-e', code]
}

/** The same question to each, strongest first, with a run that only prints 1, to subtract. */
async function peersIn(folder) {
  await ensureTool({ program: 'mlr', debian: 'miller', homebrew: 'miller' })
  const [duck, nu, mlr] = [await duckdb(), await nushell(), findProgram('mlr')]
  const chain = 'filter $amount>20 then sort -nr amount then count -g shop then head -n 1 then cut -f count'
  return [
    {
      name: 'DuckDB',
      query: [
        ...duck,
        `SELECT count(*) FROM '${folder}/small.csv' WHERE amount > 20 GROUP BY shop ORDER BY max(amount) DESC LIMIT 1`,
      ],
      nothing: [...duck, 'SELECT 1'],
      target: { atMost: 2 },
    },
    {
      name: 'Miller',
      query: [mlr, '--icsv', '--onidx', ...chain.split(' '), 'small.csv'],
      nothing: [mlr, '-n', 'put', 'end { print 1 }'],
    },
    {
      name: 'Nushell',
      query: [
        ...nu,
        'open small.csv | where amount > 20 | sort-by amount -r | group-by shop --to-table | first | get items | length',
      ],
      nothing: [...nu, '1'],
    },
  ]
}

export default async function () {
  const folder = scratch()
  const [small, large] = [
    writeSpending(`${folder}/small.csv`, 200_000),
    writeSpending(`${folder}/large.csv`, 2_000_000),
  ]
  const ours = (file, answer) => () =>
    timeOf(
      [
        ...NOSE,
        'eval',
        `open ${file} | where amount > 20 | sort amount -r | group-by shop | first | get count`,
      ],
      answer,
      folder,
    )
  const [ourStart] = await inTurns(7, () => timeOf([...NOSE, 'eval', '1'], 1))
  let shrimp = 0
  for (const { name, query, nothing, target } of await peersIn(folder)) {
    const [start] = await inTurns(7, () => timeOf(nothing, 1, folder))
    const [own, peer] = await inTurns(5, ours('small.csv', small), () => timeOf(query, small, folder))
    shrimp = own
    const details = `${ms(own - ourStart)}, ${name} ${ms(peer - start)}`
    report(`200,000 CSV rows: time over ${name}`, (own - ourStart) / (peer - start), '×', target, details)
  }
  const [tenfold] = await inTurns(3, ours('large.csv', large))
  report(
    'ten times the rows: time',
    (tenfold - ourStart) / (shrimp - ourStart),
    '×',
    { atMost: 12 },
    ms(tenfold - ourStart),
  )

  const block = 'a line of an ordinary log, with nothing much to say for itself\n'.repeat(16_000)
  for (let size = 0; size < 1e9; size += block.length) appendFileSync(`${folder}/big.log`, block)
  appendFileSync(`${folder}/big.log`, 'the needle\n')
  const { command, env } = bunFor(`${INSTALL_DIR}/ops/main.ts`)
  for (const [code, answer] of [
    ['head big.log | length', '10'],
    ['tail big.log | last', 'the needle'],
    ['grep needle big.log', 'the needle'],
  ]) {
    // Started through GNU time, because a direct child would inherit this process's peak memory figure.
    const measured = [await debianPeer('time'), '-f', '%M', ...command, 'eval', code]
    const start = performance.now()
    const { output, errors } = await run(measured, { cwd: folder, env: { ...process.env, ...env } })
    const time = performance.now() - start
    same(output.trim(), answer)
    report(
      `${code.split(' ')[0]} of 1 GB: memory`,
      (Number(errors) * 1024) / 1e6,
      ' MB',
      { atMost: 150 },
      `${ms(time)} with start-up`,
    )
  }
}
