import { equal } from 'node:assert/strict'
import { until } from '../support/wait'
import { PATIENCE_MS } from './storm'

/** The errors that a line may get from a blow. */
export const INTERRUPTED = /cut off|^Not run|process was ended by|is not answering/

/**
 * Types a line as the page does: after a reconnect it is sent again, unless the fleet has confirmed it.
 * Gives its answer, and what it `printed`.
 */
export async function type(tab, data) {
  await until(() => tab.isReady, PATIENCE_MS)
  const lastStart = () => tab.messages.findLast((message) => message.type === 'session:start')
  let start = lastStart()
  const { run } = start
  const from = tab.messages.length
  const { id, result } = tab.start(data)
  const isHeard = () => tab.messages.slice(from).some((message) => message.id === id)
  await until(() => {
    if (tab.isReady && start !== lastStart() && !isHeard()) {
      start = lastStart()
      tab.send({ type: 'input', id, key: id, data, run })
    }
    return Bun.peek.status(result) === 'fulfilled'
  }, PATIENCE_MS).catch(() => Promise.reject(new Error(`No answer came to: ${data}`)))
  expectEachOnce(tab)
  return { ...(await result), printed: tab.streamed(id) }
}

function expectEachOnce({ messages }) {
  const entries = messages.filter(({ seq }) => seq)
  const astray = entries.find(({ seq }, i) => seq !== i + 1)
  equal(
    astray,
    undefined,
    `Entry ${entries.indexOf(astray) + 1} of the log came as ${JSON.stringify(astray)}`,
  )
  const answered = entries.filter((entry) => entry.type === 'output').map(({ id }) => id)
  equal(new Set(answered).size, answered.length, 'A line was answered twice')
}
