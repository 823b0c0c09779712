/** Wrong guesses that one address may make in a minute. */
export const MAX_ATTEMPTS = 10
/** The limit for all addresses together, since one machine can have many. */
const MAX_ATTEMPTS_IN_ALL = 100
const WINDOW_MS = 60_000

/** Limits guesses at a password. An attempt counts from its start, so a burst cannot slip past. */
export class Attempts {
  private recent: { address: string; at: number }[] = []

  /** Gives whether the guess was right, or, if there have been too many, the seconds to wait. */
  async try(address: string, guess: () => Promise<boolean>): Promise<boolean | number> {
    const at = Date.now()
    this.recent = this.recent.filter((attempt) => at - attempt.at < WINDOW_MS)
    const own = this.recent.filter((attempt) => attempt.address === address)
    const blocking =
      own.length >= MAX_ATTEMPTS ? own[0] : this.recent.length >= MAX_ATTEMPTS_IN_ALL && this.recent[0]
    if (blocking) return Math.ceil((blocking.at + WINDOW_MS - at) / 1000)

    const attempt = { address, at }
    this.recent.push(attempt)
    const isRight = await guess()
    if (isRight) this.recent = this.recent.filter((other) => other !== attempt)
    return isRight
  }
}

/** Only the last X-Forwarded-For entry is our proxy's. The visitor can forge those before it. */
export const visitorAddress = (headers: Pick<Headers, 'get'>): string =>
  headers.get('x-forwarded-for')?.split(',').at(-1)?.trim() ?? ''
