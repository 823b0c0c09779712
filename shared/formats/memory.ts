// Values are plain, so what a file said beyond them, such as a YAML tag, is remembered beside them for the session.

import { tasks } from '../shell/task'

/** The oldest facts of a kind are forgotten past this many. */
const MAX_FACTS = 100_000

export class Memory<T> {
  private readonly sessions = new WeakMap<object, Map<string, T>>()

  private get facts(): Map<string, T> {
    const session = tasks.getStore()?.session ?? this
    if (!this.sessions.has(session)) this.sessions.set(session, new Map())
    return this.sessions.get(session)!
  }

  get isEmpty(): boolean {
    return this.facts.size === 0
  }

  get(key: string): T | undefined {
    return this.facts.get(key)
  }

  set(key: string, fact: T): void {
    const { facts } = this
    if (facts.set(key, fact).size > MAX_FACTS) facts.delete(facts.keys().next().value!)
  }
}
