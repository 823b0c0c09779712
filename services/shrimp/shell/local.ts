// Shrimp with no fleet: `nose eval` and `nose run`, and the tests.

import { projectName } from '../../../shared/api/project'
import { terminalUrl } from '../../../shared/config/config'
import { type Task, tasks } from '../../../shared/shell/task'
import type { Value } from '../../../shared/values/value'
import type { Compiled } from '../compiler/compile'
import { type LineOptions, runLine } from './line'
import { Shell } from './shell'

export type Console = Pick<Task, 'show' | 'notice' | 'progress' | 'ask' | 'signal'>

export class LocalSession {
  readonly shell = new Shell()
  private readonly session: Task['session'] = {
    id: 'local',
    project: projectName(),
    origin: terminalUrl(),
    values: new Map(),
    variables: this.shell.globals,
    changed: () => {},
  }

  /** Runs something that needs a session. */
  within<T>(console: Console, work: () => T): T {
    return tasks.run({ ...console, id: 'local', session: this.session, send: () => {} }, work)
  }

  run(
    console: Console,
    compile: (shell: Shell) => Compiled | Promise<Compiled>,
    options: LineOptions,
  ): Promise<Value> {
    return this.within(console, () => runLine(this.shell, () => compile(this.shell), options))
  }
}
