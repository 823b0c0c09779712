/** Runs asynchronous work one piece at a time, in the order given. A failure does not stop the rest. */
export class Queue {
  private last: Promise<void> = Promise.resolve()

  /** Gives the work's own result or failure. */
  run<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.last.then(work)
    this.last = result.then(ignore, ignore)
    return result
  }

  /** Resolves when all the work queued so far has ended. It never rejects. */
  finished(): Promise<void> {
    return this.last
  }
}

const ignore = (): void => {}
