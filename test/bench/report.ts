export const missed = []

const round = (number) => Number(number.toPrecision(3)).toLocaleString('en')

export const ms = (number) => `${round(number)} ms`
export const mb = (bytes) => `${round(bytes / 1e6)} MB`
export const perSecond = (number) => `${round(number)}/s`

/** `target` is `{ atLeast }`, `{ atMost }`, or nothing for a figure that is only reported. */
export function report(what, value, unit, target, details = '') {
  const holds = value >= (target?.atLeast ?? -Infinity) && value <= (target?.atMost ?? Infinity)
  const wanted = target
    ? `${target.atLeast === undefined ? `≤ ${target.atMost}` : `≥ ${target.atLeast}`}${unit}`
    : ''
  if (!holds) missed.push(what)
  console.log(
    `  ${(target ? (holds ? 'ok' : 'MISS') : '').padEnd(5)}${what.padEnd(50)}${(round(value) + unit).padStart(10)}  ${wanted.padEnd(11)}${details}`,
  )
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

export async function timed(work) {
  const start = performance.now()
  await work()
  return performance.now() - start
}

/**
 * The median of each measure. The runs are interleaved, so that background load affects all of them equally.
 */
export async function inTurns(rounds, ...measures) {
  const results = measures.map(() => [])
  for (let round = 0; round < rounds; round++)
    for (const [i, measure] of measures.entries()) results[i].push(await measure(round))
  return results.map(median)
}

export function same(got, wanted) {
  if (!Bun.deepEquals(got, wanted))
    throw new Error(`A wrong answer: ${JSON.stringify(got)}, where ${JSON.stringify(wanted)} is right`)
}
