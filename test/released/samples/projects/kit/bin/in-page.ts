/// <reference lib="dom" />
// Use the page.
import { terminal } from '@/browser'
import { motto } from '../lib/motto'

const CALLS = ['session', 'commands', 'run', 'clear', 'setMode', 'edit', 'browse', 'download', 'logout']

export default function (times: number) {
  addEventListener('nose:message', (event) => {
    const { type, data } = (event as CustomEvent).detail
    if (type === 'kit:object') document.body.dataset.heard = data
  })
  terminal.setMode('tall')
  const hasItself = terminal.commands().some(({ name, type }) => name === 'in-page' && type === 'browser')
  const hasCalls = CALLS.every((name) => typeof terminal[name] === 'function')
  return `${motto.repeat(times)} ${terminal.session().project} ${hasItself} ${hasCalls}`
}
