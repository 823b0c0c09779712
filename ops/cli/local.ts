// Runs Shrimp in this process, for `nose eval` and `nose run`.

import { existsSync } from 'node:fs'
import { relative, sep } from 'node:path'
import type { Compiled } from '../../services/shrimp/compiler/compile'
import { type Console, LocalSession } from '../../services/shrimp/shell/local'
import type { Shell } from '../../services/shrimp/shell/shell'
import { Stop } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { isProjectName } from '../../shared/config/names'
import { statePath } from '../../shared/config/paths'
import { CANCELLED } from '../../shared/protocol/messages'
import { view } from '../../shared/shell/view'
import { toJson } from '../../shared/values/convert'
import { echoEndsLine } from '../../shared/values/marks'
import { askLine, printOutput, printProgress, STDERR, STDOUT, write } from './console'

/** How long a command has after Ctrl-C to remove half-written files. */
const CLEAN_UP_MS = 500

export const consoleOn = (stream: number, signal: AbortSignal): Console => ({
  signal,
  show: (value) => printOutput(stream, view(value), echoEndsLine(value) === false),
  notice: (text) => printOutput(STDERR, text, false),
  progress: printProgress,
  ask: askLine,
})

export function hostConsole(stream: number): Console {
  const abort = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.once(signal, () => {
      abort.abort(new Stop(CANCELLED))
      setTimeout(() => process.exit(1), CLEAN_UP_MS)
    })
  }
  return consoleOn(stream, abort.signal)
}

export async function findProjectAndZone(): Promise<void> {
  const project = relative(config().dir, process.cwd()).split(sep)[0]!
  if (isProjectName(project)) process.env.NOSE_PROJECT = project
  // Imported only if there are settings, because finding the system's zone slows the start.
  if (!process.env.TZ && existsSync(statePath('projects', 'settings.json'))) {
    const { settingsFile } = await import('../../shared/config/settings')
    const zone = (
      await settingsFile()
        .read()
        .catch(() => undefined)
    )?.timeZone
    if (zone) process.env.TZ = zone
  }
}

export async function runLocally(
  compile: (shell: Shell) => Compiled | Promise<Compiled>,
  json: boolean,
): Promise<void> {
  // With --json, standard output holds the value and nothing else.
  if (json) {
    console.log = console.info = console.debug = console.error
    process.stdout.write = process.stderr.write.bind(process.stderr)
  }
  await findProjectAndZone()
  const terminal = hostConsole(json ? STDERR : STDOUT)
  const value = await new LocalSession().run(terminal, compile, { whole: json })
  if (json) write(STDOUT, `${toJson(value)}\n`)
  // Text is not truncated here, since standard output may be a file.
  else printOutput(STDOUT, typeof value === 'string' ? value : view(value), echoEndsLine(value) === false)
}
