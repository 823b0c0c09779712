import { portFault } from '../../ops/launcher/ports'

/** Waits until `look` gives something truthy without throwing, and gives that. */
export async function until(look, ms = 20_000) {
  const deadline = performance.now() + ms
  for (let last = null; ; await Bun.sleep(10)) {
    try {
      last = await look()
      if (last) return last
    } catch (error) {
      last = error
    }
    if (performance.now() > deadline)
      throw new Error(`Still waiting for ${look}. The last result was: ${last?.message ?? last}`)
  }
}

/** Waits until the expectations in `check` hold. */
export const eventually = (check, ms) =>
  until(async () => {
    await check()
    return true
  }, ms)

let nextPort = 10_000 + (process.pid % 200) * 100

/** A free port below the ephemeral range, so that no outgoing connection takes it meanwhile. */
export function freePort() {
  do nextPort++
  while (portFault('0.0.0.0', nextPort))
  return nextPort
}

export function isAlive(pid) {
  const state = Bun.spawnSync(['ps', '-o', 'stat=', '-p', String(pid)])
    .stdout.toString()
    .trim()
  return state !== '' && !state.startsWith('Z')
}

/** A seeded random number generator: `random(n)` gives an integer below n. */
export function seeded(seed) {
  let state = seed
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0
    return Math.floor((state / 2 ** 32) * below)
  }
}
