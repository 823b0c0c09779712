// Command lines with a side effect, a stream, a variable, a closure and a folder.

import { deepEqual, equal, match, ok } from 'node:assert/strict'
import { readFileSync } from 'node:fs'
import { DONE } from '../storm'
import { INTERRUPTED, type } from '../typing'

/** The path is relative, so that it also shows the session's folder. */
const mark = (name) => `import { appendFileSync } from 'node:fs'
export default (n: number) => appendFileSync('../../${name}.marks', n + '\\n')`
const TICKS = ['1', '2', '3', '4', '5']

export async function lines(fleet, name) {
  fleet.write({ [`${name}/bin/mark.ts`]: mark(name), [`${name}/sub/keep`]: '' })
  const tab = await fleet.client()
  await tab.text(`project ${name}; cd sub; count = 0; by = 1; bump = fn n: n + by end; mark 0`)
  const [ran, neverRan] = [[], []]

  async function step(n) {
    const line = `count = (bump count); mark ${n}; for i in [${TICKS.join(' ')}]: print i; sleep 0.06 end; count`
    const { status, output, printed } = await type(tab, line)
    if (status === 'ok') ran.push(n)
    else match(output, INTERRUPTED)
    if (output.startsWith('Not run')) neverRan.push(n)

    deepEqual(printed, status === 'ok' ? TICKS : TICKS.slice(0, printed.length))
    if (status === 'ok')
      equal(output, String(ran.length), `The variable is ${output} after ${ran.length} lines`)
    const marks = readFileSync(`${fleet.dir}/${name}.marks`, 'utf8').trim().split('\n').map(Number)
    const marked = new Set(marks)
    equal(marked.size, marks.length, 'A line ran twice')
    ok(
      ran.every((each) => marked.has(each)),
      'A line that succeeded left no mark',
    )
    ok(!neverRan.some((each) => marked.has(each)), 'A line ran, though its answer was "Not run"')
    return status === 'ok' ? DONE : output
  }
  return { name, pauseMs: 50, step }
}
