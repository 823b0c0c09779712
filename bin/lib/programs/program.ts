// Runs another program as a stage of a pipe.

import { existsSync } from 'node:fs'
import { constants } from 'node:os'
import { dirname, resolve } from 'node:path'
import { projectName } from '@/project'
import { Problem } from '../../../shared/base/problem'
import { listProcesses, signalGroup } from '../../../shared/base/processes'
import { eachLine } from '../../../shared/base/run'
import { config } from '../../../shared/config/config'
import { commandEnvironment } from '../../../shared/projects/environment'
import { currentTask } from '../../../shared/shell/task'
import { toJson } from '../../../shared/values/convert'
import { isMarkup } from '../../../shared/values/marks'
import { toText } from '../../../shared/values/print'
import { Stream } from '../../../shared/values/stream'
import { type Input, itemsOf } from '../../../shared/values/text'
import { ExactText } from './exact-text'
import { ProgramOutput } from './output'
import { missesTerminal, NO_TERMINAL, WITHOUT_TERMINAL, wantsTerminal } from './terminals'

/** Time for a program that is stopped to tidy up, as git removes its locks. */
const GRACE_MS = 300
/** Errors are shown without waiting for the page, so there must be an end to them. */
const MAX_ERROR_LINES = 10_000

type Child = Bun.Subprocess<'pipe' | 'ignore', 'pipe', 'pipe'>

/** Text goes as it is. Of a list, each item is a line, and a record is JSON. */
async function* piecesOf(input: Input): AsyncGenerator<string | Uint8Array> {
  if (input instanceof ExactText) yield* input.bytes
  else if (typeof input === 'string') yield input
  else
    for await (const item of itemsOf(input))
      yield `${typeof item === 'object' ? toJson(item) : toText(item)}\n`
}

async function feed(sink: Bun.FileSink, input: Input): Promise<void> {
  for await (const piece of piecesOf(input)) {
    try {
      await sink.write(piece)
      await sink.flush()
    } catch {
      // The program has read all that it wants.
      return
    }
  }
  await Promise.try(() => sink.end()).catch(() => {})
}

/** Those that have left its process group are found by their parents. */
function endAll({ pid, exited }: Child): void {
  const all = listProcesses()
  const family = new Set([pid])
  for (const member of family) for (const other of all) if (other.parent === member) family.add(other.pid)
  const signal = (name: NodeJS.Signals): void => {
    for (const member of family) signalGroup(member, name)
  }
  signal('SIGTERM')
  void Promise.race([exited, Bun.sleep(GRACE_MS)]).then(() => signal('SIGKILL'))
}

function locate(program: string, PATH: string): string {
  const found = program === 'bun' ? process.execPath : Bun.which(program, { PATH, cwd: process.cwd() })
  if (found) return found
  if (existsSync(program))
    throw new Problem(
      `${program} cannot be run as it is`,
      program.includes('/')
        ? `Allow that with: run chmod +x ${program}`
        : `For the file in this folder: run ./${program}`,
    )
  throw new Problem(
    `There is no program named ${program}`,
    config().inContainer ? 'To add Debian packages, set NOSE_PACKAGES: see help webapps' : undefined,
  )
}

function failureOf(program: string, { exitCode, signalCode }: Child, hint: string | undefined): Problem {
  const status = exitCode ?? 128 + constants.signals[signalCode as NodeJS.Signals]
  return new Problem(
    `${program} ${signalCode ? `was ended by ${signalCode},` : 'failed'} with status ${status}`,
    hint,
  )
}

export async function runProgram(
  program: string,
  args: string[],
  input: Input | undefined,
): Promise<ProgramOutput> {
  if ([program, ...args].some((word) => word.includes('\0')))
    throw new Problem('An argument cannot hold a zero byte')
  if (input !== undefined && !(input instanceof Stream) && isMarkup(input) && input.html)
    throw new Problem(
      `${program} cannot read a picture or a page that is made to be shown`,
      `For a file's bytes: run cat FILE | run ${program}`,
    )
  if (wantsTerminal(program, args, input !== undefined))
    throw new Problem(
      `${program} needs a terminal`,
      /vi|nano|emacs/.test(program) ? 'Try edit.' : NO_TERMINAL,
    )
  const { NOSE_PASSWORD: _, ...inherited } = process.env
  const env = {
    ...inherited,
    ...WITHOUT_TERMINAL,
    ...(await commandEnvironment(projectName())),
    PWD: process.cwd(),
  }
  const PATH = `${process.env.PATH}:${dirname(process.execPath)}`
  const { signal, notice } = currentTask()
  signal.throwIfAborted()
  // In a session of its own it has no terminal to wait on, and can be ended with all that it starts.
  const child: Child = Bun.spawn([resolve(locate(program, PATH)), ...args], {
    argv0: program,
    cwd: process.cwd(),
    env: { ...env, PATH },
    stdio: [input === undefined ? 'ignore' : 'pipe', 'pipe', 'pipe'],
    detached: true,
  })

  const reader = child.stdout.getReader()
  let isStopped = false
  function stop(): void {
    if (isStopped) return
    isStopped = true
    signal.removeEventListener('abort', stop)
    if (child.exitCode === null && child.signalCode === null) endAll(child)
    if (input instanceof Stream) input.close()
    reader.cancel().catch(() => {})
  }
  signal.addEventListener('abort', stop)
  void child.exited.then(() => signalGroup(child.pid, 'SIGKILL'))

  let hint: string | undefined
  let errorLines = 0
  const errors = eachLine(child.stderr, (line) => {
    if (isStopped || ++errorLines > MAX_ERROR_LINES) return
    if (missesTerminal(line)) hint = NO_TERMINAL
    // A progress bar draws over itself after each carriage return.
    notice(
      errorLines < MAX_ERROR_LINES
        ? (line.split('\r').findLast(Boolean) ?? '')
        : '… and more, which is not shown',
    )
  })

  // The program is not told that its input has ended, since it would take a part for the whole.
  let inputFault: unknown
  if (child.stdin)
    feed(child.stdin, input!).catch((error) => {
      if (!isStopped) inputFault = error
      stop()
    })

  async function* bytes(): AsyncGenerator<Uint8Array> {
    try {
      for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value
      await child.exited
      // A daemon that left the process group may hold the pipe open.
      await Promise.race([errors, Bun.sleep(GRACE_MS)])
      signal.throwIfAborted()
      if (inputFault) throw inputFault
      if (child.exitCode !== 0 && !isStopped) throw failureOf(program, child, hint)
    } finally {
      stop()
    }
  }
  return new ProgramOutput(program, bytes(), stop)
}
