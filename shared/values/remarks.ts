import { cancellable } from './pace'

const told = new WeakMap<object, Set<string>>()

/** Gives a notice once in a command line, however many rows raise that topic. */
export function remarkOnce(topic: string, text: string): void {
  const task = cancellable.getStore() as { notice?(text: string): void } | undefined
  if (!task?.notice) return
  const topics = told.get(task) ?? new Set()
  if (topics.has(topic)) return
  told.set(task, topics.add(topic))
  task.notice(text)
}
