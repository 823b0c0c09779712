// A household's or a share's password, and the passes that it earns.

import { createHmac } from 'node:crypto'
import { Attempts } from '../../../shared/auth/attempts'
import { digest, matchesHash } from '../../../shared/auth/login'
import { PASS_DAYS } from './visitor'

const MAX_OTHERS = 1000

export class Password {
  private readonly attempts = new Attempts()
  private readonly checks = new Map<string, Promise<boolean | number>>()
  private readonly others = new Set<string>()
  private right?: string

  constructor(readonly hash: string) {}

  /**
   * For credentials that are probably the app's own, and come again and again: each is checked once. While
   * there have been too many guesses to check, any might be it.
   */
  async mightBe(password: string, address: string): Promise<boolean> {
    if (this.others.has(digest(password))) return false
    const outcome = await this.check(password, address)
    if (this.others.size >= MAX_OTHERS) this.others.clear()
    if (outcome === false) this.others.add(digest(password))
    return outcome !== false
  }

  /** Gives whether it is right, or the seconds to wait. Hashing is slow on purpose, so equal guesses share one. */
  async check(password: string, address: string): Promise<boolean | number> {
    const key = digest(password)
    if (key === this.right) return true
    if (!this.checks.has(key)) {
      const check = this.attempts.try(address, () => matchesHash(password, this.hash))
      this.checks.set(
        key,
        check.finally(() => this.checks.delete(key)),
      )
    }
    const outcome = await this.checks.get(key)!
    if (outcome === true) this.right = key
    return outcome
  }

  /** Signed with the hash, whose salt is secret, so that a new password ends every pass. */
  pass(origin: string, until = Date.now() + PASS_DAYS * 86_400_000): string {
    return `guest.${until}.${createHmac('sha256', this.hash).update(`${origin} ${until}`).digest('base64url')}`
  }

  accepts(pass: string, origin: string): boolean {
    const until = Number(pass.split('.')[1])
    return until > Date.now() && digest(pass) === digest(this.pass(origin, until))
  }
}
