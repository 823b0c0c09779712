import { appendFileSync } from 'node:fs'
import { run } from '../../shared/base/run'
import { INSTALL_DIR } from '../../shared/config/config'
import { bunFor } from '../../shared/projects/user-code'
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

export default async function () {
  const [folder, nu] = [scratch(), await nushell()]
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
  const theirs = () =>
    timeOf(
      [
        ...nu,
        'open small.csv | where amount > 20 | sort-by amount -r | group-by shop --to-table | first | get items | length',
      ],
      small,
      folder,
    )
  const [ourStart, theirStart] = await inTurns(
    7,
    () => timeOf([...NOSE, 'eval', '1'], 1),
    () => timeOf([...nu, '1'], 1),
  )
  const [shrimp, peer] = await inTurns(5, ours('small.csv', small), theirs)
  const [tenfold] = await inTurns(3, ours('large.csv', large))
  report(
    '200,000 CSV rows: speed over Nushell',
    (peer - theirStart) / (shrimp - ourStart),
    '×',
    { atLeast: 3 },
    `${ms(shrimp - ourStart)}, Nushell ${ms(peer - theirStart)}`,
  )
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
