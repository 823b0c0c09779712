// Runs the lines of `nose shell` in this process.

import { mkdir } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { withoutSecrets } from '../../../grammar/secrets'
import { LocalSession } from '../../../services/shrimp/shell/local'
import { isFolder, namesIn } from '../../../shared/base/files'
import { Stop } from '../../../shared/base/problem'
import { statePath } from '../../../shared/config/paths'
import { CANCELLED } from '../../../shared/protocol/messages'
import { formatProblem } from '../../../shared/protocol/report'
import { readHistory, remember } from '../../../shared/shell/history'
import { printOutput, STDERR, STDOUT } from '../console'
import { consoleOn, findProjectAndZone } from '../local'
import type { Engine } from './engine'

async function keep(source: string): Promise<void> {
  await mkdir(statePath('shrimp'), { recursive: true, mode: 0o700 })
  await remember(withoutSecrets(source))
}

export async function engineHere(): Promise<Engine> {
  await findProjectAndZone()
  const session = new LocalSession()
  let abort = new AbortController()
  return {
    async run(source, ask, remembers): Promise<boolean> {
      abort = new AbortController()
      const terminal = { ...consoleOn(STDOUT, abort.signal), ask }
      if (remembers) await keep(source).catch(() => {})
      try {
        const options = { whole: false, interactive: true }
        await terminal.show(await session.run(terminal, (shell) => shell.compile(source), options))
        return true
      } catch (error) {
        printOutput(STDERR, formatProblem(error as never))
        return false
      }
    },
    cancel: () => abort.abort(new Stop(CANCELLED)),
    place: () => basename(process.cwd()) || '/',
    commands: () =>
      session.within(consoleOn(STDOUT, abort.signal), () => [...session.shell.commands.names()]),
    variables: () => session.shell.globals.entries().map(([name]) => name),
    names: async (folder, start) =>
      namesIn(folder)
        .filter((name) => name.startsWith(start) && (start !== '' || !name.startsWith('.')))
        .map((name) => (isFolder(join(folder, name)) ? `${name}/` : name)),
    history: readHistory,
    close: async () => {},
  }
}
