/** A JSON value in localStorage or sessionStorage. It does not throw when the storage is full or disabled. */
export class StoredValue<T> {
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

  /** Returns whether it was stored. */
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
