// A session inside its own process: runs its lines one at a time, and reports to the supervisor.

import { withoutSecrets } from '../../../grammar/secrets'
import { isFolder, stampOf } from '../../../shared/base/files'
import { Problem, Stop } from '../../../shared/base/problem'
import { config } from '../../../shared/config/config'
import { DEFAULT_PROJECT } from '../../../shared/config/names'
import { projectDir, projectState } from '../../../shared/config/paths'
import { ownerTimeZone, settingsFile } from '../../../shared/config/settings'
import type { StoredState } from '../../../shared/fleet/sessions'
import { grantAccess } from '../../../shared/projects/data-access'
import { commandEnvironment, environmentStamp } from '../../../shared/projects/environment'
import { explainFault } from '../../../shared/projects/faults'
import { CANCELLED, type Result } from '../../../shared/protocol/messages'
import { failure } from '../../../shared/protocol/report'
import { SecretValues } from '../../../shared/protocol/secret-values'
import { type Session, type Task, tasks } from '../../../shared/shell/task'
import { view } from '../../../shared/shell/view'
import { toJson } from '../../../shared/values/convert'
import { echoEndsLine } from '../../../shared/values/marks'
import { formatSize } from '../../../shared/values/print'
import type { Value } from '../../../shared/values/value'
import { takeUsersCodeRan } from '../commands/invoke'
import { MAX_MARKUP_LENGTH } from '../commands/results'
import { runLine } from '../shell/line'
import { Shell } from '../shell/shell'
import type { FromRunner, ToRunner } from './messages'
import { Outbox } from './outbox'
import { VariableSaver } from './variable-saver'

/**
 * How long a line may take to stop after Ctrl-C. Built-ins need time to remove partly written files. Users'
 * code may ignore the signal, so waiting for it gains little.
 */
const CLEAN_UP_MS = { builtIn: 2000, users: 30 }
const PROGRESS_MS = 150
/** The most that `nose exec --json` can carry in one message. */
const MAX_JSON_LENGTH = 12_000_000

type Line = { abort: AbortController; fail(problem: Problem): void; answer?(text: string): void }

function resultOf(value: Value, wantsJson: boolean): Result {
  if (!wantsJson) return { status: 'ok', output: view(value) }
  const json = toJson(value)
  if (json.length > MAX_JSON_LENGTH)
    throw new Problem(
      `The value is more than ${formatSize(MAX_JSON_LENGTH)} of JSON`,
      'Save it to a file instead.',
    )
  return { status: 'ok', output: null, json }
}

/** The error of a line that holds a secret shows neither the line nor a word that was left out of it. */
function quotingNoSecret(problem: Problem, source: string): Problem {
  const kept = withoutSecrets(source)
  if (kept === source) return problem
  const words = new SecretValues()
  words.add(
    source
      .split(/[\s'"|;=()]+/)
      .filter((word) => !kept.includes(word))
      .join('\n'),
  )
  return new Problem(words.hide(problem.message), problem.hint && words.hide(problem.hint))
}

function goesTo(folder: string): boolean {
  try {
    process.chdir(folder)
    return true
  } catch {
    return false
  }
}

export class Runner {
  private readonly shell = new Shell()
  private readonly saver = new VariableSaver(this.shell)
  readonly outbox: Outbox
  private readonly session: Session
  private line?: Line
  private environment = { stamp: '', names: [] as string[] }
  private readonly ownEnvironment = { ...process.env }

  constructor(private readonly send: (message: FromRunner) => void) {
    this.outbox = new Outbox(send)
    const changed = (): void => {
      this.exportProjectName()
      send({
        type: 'state',
        project: this.session.project,
        cwd: process.cwd(),
        values: Object.fromEntries(this.session.values),
      })
    }
    this.session = {
      id: '',
      project: DEFAULT_PROJECT,
      origin: '',
      values: new Map(),
      changed,
      variables: this.shell.globals,
    }
  }

  receive(message: ToRunner): void {
    if (message.type === 'run') void this.run(message)
    else if (message.type === 'stored') this.outbox.stored(message.size)
    else if (message.type === 'answer') this.line?.answer?.(message.text)
    else if (message.type === 'cancel') this.cancel()
    else {
      this.session.id = message.session
      this.saver.restore(message.variables)
    }
  }

  /** An error that nothing caught ends the running line, or is shown if there is none. */
  uncaught(error: unknown): void {
    if (this.line) this.line.fail(explainFault(error))
    else if (!(error instanceof Stop)) this.outbox.show(failure(explainFault(error)).output, 'line')
  }

  /**
   * A module's top-level code runs outside the line's async context, so it reads its project from the
   * environment.
   */
  private exportProjectName(): void {
    process.env.NOSE_PROJECT = this.session.project
  }

  private cancel(): void {
    if (!this.line) return
    this.send({ type: 'cancelling' })
    this.line.abort.abort(new Stop(CANCELLED))
    this.outbox.release()
  }

  private async enter({ project, cwd, values }: StoredState): Promise<void> {
    const { session } = this
    session.project = isFolder(projectDir(project)) ? project : DEFAULT_PROJECT
    session.values = new Map(Object.entries(values))
    this.exportProjectName()
    if ([cwd, projectDir(session.project), config().dir, '/'].find(goesTo) !== cwd) {
      const why = isFolder(cwd) ? 'cannot be entered' : 'is gone'
      this.outbox.show(`The folder ${cwd} ${why}. You are now in ${process.cwd()}`, 'line')
    }

    const stamp = `${session.project} ${environmentStamp(session.project)} ${stampOf(settingsFile().path)}`
    if (stamp === this.environment.stamp) return
    for (const name of this.environment.names) delete process.env[name]
    // Set the stamp before reading, so that a damaged file fails only one line and the owner can still repair
    // it.
    this.environment = { stamp, names: [] }
    const variables = { TZ: await ownerTimeZone(), ...(await commandEnvironment(session.project)) }
    Object.assign(process.env, this.ownEnvironment, variables)
    this.environment.names = Object.keys(variables)
  }

  private taskFor(id: string, line: Line): Task {
    const { signal } = line.abort
    let lastProgress = performance.now()
    return {
      id,
      signal,
      session: this.session,
      show: (value, replaces) => {
        signal.throwIfAborted()
        return this.outbox.show(
          view(value),
          replaces ? 'replace' : echoEndsLine(value) === false ? 'partial' : 'line',
        )
      },
      notice: (text) => void this.outbox.show(text, 'line'),
      progress: (progress) => {
        if (performance.now() - lastProgress < PROGRESS_MS) return
        lastProgress = performance.now()
        this.send({ type: 'progress', ...progress })
      },
      ask: (question, hidden) =>
        new Promise((resolve, reject) => {
          line.answer = resolve
          signal.addEventListener('abort', () => reject(signal.reason))
          this.outbox.flush()
          this.send({ type: 'question', question, hidden })
        }),
      forget: (value) => {
        this.saver.withhold(value)
        this.send({ type: 'secret', value })
      },
      send: (message) => {
        const text = typeof message === 'string' ? message : JSON.stringify(message)
        const parsed = text.length <= MAX_MARKUP_LENGTH && /^\s*\{/.test(text) && JSON.parse(text)
        // Not a Problem: this is a bug in the user's command, so it is shown with their stack frames.
        if (typeof parsed?.type !== 'string')
          throw new Error(
            `ws.send takes a JSON object with a "type", of up to ${formatSize(MAX_MARKUP_LENGTH)}`,
          )
        this.outbox.message(parsed, text.length)
      },
    }
  }

  private async run({ id, source, json, state, origin, device }: ToRunner & { type: 'run' }): Promise<void> {
    const { promise: ended, resolve: end } = Promise.withResolvers<{ result: Result; retire: boolean }>()
    const fail = (problem: Problem, retire: boolean): void =>
      end({ result: failure(quotingNoSecret(problem, source)), retire })
    const line: Line = { abort: new AbortController(), fail: (problem) => fail(problem, true) }
    const { signal } = line.abort
    this.line = line
    this.session.origin = origin
    this.session.device = device
    takeUsersCodeRan()
    signal.addEventListener('abort', () =>
      setTimeout(fail, takeUsersCodeRan() ? CLEAN_UP_MS.users : CLEAN_UP_MS.builtIn, signal.reason, true),
    )

    tasks
      .run(this.taskFor(id, line), async () => {
        await this.enter(state)
        const value = await runLine(this.shell, () => this.shell.compile(source), {
          whole: json,
          interactive: !json,
        })
        end({ result: resultOf(value, json), retire: false })
      })
      .catch((error) => fail(signal.aborted ? new Problem(CANCELLED) : explainFault(error), false))

    const { result, retire } = await ended
    this.line = undefined
    const { changes, warnings } = this.saver.collect()
    for (const warning of warnings) this.outbox.show(warning, 'line')
    this.outbox.finish()
    if (config().inContainer) grantAccess(projectState(this.session.project, 'data'))
    this.session.changed()
    this.send({
      type: 'done',
      result,
      retire,
      changes,
      names: this.shell.globals.entries().map(([name]) => name),
    })
  }
}
