import { resolve } from 'node:path'
import { Problem } from '../base/problem'
import { projectDir } from '../config/paths'
import { checkProject } from '../projects/projects'
import { currentTask, tasks } from '../shell/task'

export type SessionValues = {
  sessionId: string
  taskId: string
  project: string
  cwd: string
  /** Sends a message, as an object or as JSON text, to the session's tab. */
  ws: { send(message: unknown): void }
}

export function sessionGet(): SessionValues
export function sessionGet<K extends keyof SessionValues>(key: K): SessionValues[K]
export function sessionGet(key: string): unknown
export function sessionGet(key?: string): unknown {
  const task = tasks.getStore()
  if (!task) return undefined
  const { id, project, values } = task.session
  const all = {
    ...Object.fromEntries(values),
    sessionId: id,
    taskId: task.id,
    project,
    cwd: process.cwd(),
    ws: { send: task.send },
  }
  return key === undefined ? all : Object.hasOwn(all, key) ? all[key as keyof typeof all] : undefined
}

/** The limit on a session's values, in characters of JSON. They are sent to the tab with every update. */
const MAX_SESSION_VALUES = 100_000

/** Sets `project`, `cwd`, or any key of your own to a value that JSON can hold. The tab gets a `session:update`. */
export function sessionSet(key: string, value: unknown): void {
  const { session } = currentTask()
  if (['sessionId', 'taskId', 'ws', 'variables', 'hostname', 'NOSE_DIR'].includes(key))
    throw new Problem(`The session's ${key} cannot be set`)
  if (key === 'project') {
    session.project = checkProject(String(value))
    process.chdir(projectDir(session.project))
  } else if (key === 'cwd') process.chdir(resolve(String(value)))
  else if (JSON.stringify([...new Map(session.values).set(key, value)]).length > MAX_SESSION_VALUES) {
    throw new Problem(
      `A session holds at most ${MAX_SESSION_VALUES} characters of values`,
      'Keep larger things with @/state.',
    )
  } else session.values.set(key, value)
  session.changed()
}
