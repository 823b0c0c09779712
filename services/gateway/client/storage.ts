/** A value in the browser's storage. If that is full or forbidden, it is simply not kept. */
export class Kept<T> {
  constructor(
    private readonly storage: Storage,
    private readonly key: string,
  ) {}

  get(): T | undefined {
    try {
      return JSON.parse(this.storage.getItem(this.key) ?? '')
    } catch {
      return undefined
    }
  }

  /** Gives whether it was kept. */
  set(value: T | undefined): boolean {
    try {
      if (value === undefined) this.storage.removeItem(this.key)
      else this.storage.setItem(this.key, JSON.stringify(value))
      return true
    } catch {
      return false
    }
  }
}
