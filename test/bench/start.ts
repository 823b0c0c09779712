import { join } from 'node:path'
import { INSTALL_DIR } from '../../shared/config/config'
import { scratch } from '../support/scratch'
import { timeOf } from './peers'
import { inTurns, ms, report } from './report'

export default async function () {
  const script = join(scratch({ 'one.js': 'console.log(1)' }), 'one.js')
  const [ours, bare] = await inTurns(
    21,
    () => timeOf([join(INSTALL_DIR, 'ops/nose.mjs'), 'eval', 'echo 1'], 1),
    () => timeOf([process.execPath, script], 1),
  )
  report(
    "nose eval 'echo 1' over a bare Bun's start",
    ours / bare,
    '×',
    { atMost: 5 },
    `${ms(ours)}, Bun ${ms(bare)}`,
  )
}
