// Runs the lines of `nose shell` on the fleet that NOSE_URL names. It shares the browser's history.

import { basename } from 'node:path'
import { formatProblem } from '../../../shared/protocol/report'
import { askLine, printOutput, STDERR, STDOUT } from '../console'
import { printingTo } from '../printing'
import { RemoteSession } from '../remote'
import type { Engine } from './engine'

/** Completion that takes longer is given up. */
const ANSWER_MS = 3000

export async function engineAt(address: string): Promise<Engine> {
  const session = await RemoteSession.open(process.stdin.isTTY ? () => askLine('Password:', true) : undefined)
  // An empty line, so that the session's folder is known for the first prompt.
  await session.run('', {})
  const list = (path: string): Promise<string[]> =>
    fetch(new URL(`/api/files/${path}`, address), {
      headers: { authorization: `Bearer ${session.access.token}` },
      proxy: false,
      signal: AbortSignal.timeout(ANSWER_MS),
    })
      .then((response) => (response.ok ? response.json() : []))
      .catch(() => [])
  return {
    async run(source, ask, remember): Promise<boolean> {
      const { status, output } = await session
        .run(source, { remember }, printingTo(STDOUT, ask))
        .catch((error) => ({ status: 'error', output: formatProblem(error) }))
      printOutput(status === 'ok' ? STDOUT : STDERR, output)
      return status === 'ok'
    },
    cancel: () => session.send({ type: 'cancel' }),
    place: () => `${new URL(address).hostname}:${basename(session.state.cwd ?? '')}`,
    commands: () => session.commands,
    variables: () => session.state.variables ?? [],
    names: (path, start) =>
      list(`names?${new URLSearchParams({ cwd: session.state.cwd ?? '', path, start })}`),
    history: () => list('history'),
    close: () => session.close(),
  }
}
