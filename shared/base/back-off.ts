/** The wait before trying again, which doubles with each failure in a row, from `firstMs` up to `mostMs`. */
export class BackOff {
  /** Failures since the last reset. */
  failures = 0

  constructor(
    private readonly firstMs: number,
    private readonly mostMs: number,
  ) {}

  /** Counts a failure, and gives the milliseconds to wait. */
  next(): number {
    return Math.min(this.mostMs, this.firstMs * 2 ** this.failures++)
  }

  reset(): void {
    this.failures = 0
  }
}
