// The end of the app's log. It is followed even while hidden, for the errors that a save brings.

import type { LogEntry } from '../../../../../shared/projects/apps'
import { renderText } from '../../ansi'
import { api } from '../../api'
import { h } from '../../dom'
import { shortenPlaces } from '../../places'
import { state } from '../../state'
import type { Pane, PaneContext } from './side-panel'

const FOLLOW_MS = 700

const keyOf = ({ time, text }: LogEntry): string => time + text

const row = ({ time, kind, text }: LogEntry): HTMLElement =>
  h(
    'div',
    { 'data-kind': kind },
    h('time', {}, new Date(time).toLocaleTimeString('sv')),
    h('span', {}, renderText(shortenPlaces(text))),
  )

export function logPane({ project, failed }: PaneContext): Pane {
  const lines = h('div', {
    class: 'lines',
    role: 'log',
    'aria-live': 'off',
    'aria-label': 'Lines',
    tabindex: '0',
  })
  const suits = (): boolean => state.apps.includes(project.name)
  let stamp = 'none yet'
  let shown: LogEntry[] | undefined
  let isAsking = false

  function show(entries: LogEntry[]): void {
    const last = shown?.at(-1)
    const start = last ? entries.findLastIndex((entry) => keyOf(entry) === keyOf(last)) + 1 : 0
    const added = entries.slice(start)
    const isAtEnd = lines.scrollHeight - lines.scrollTop - lines.clientHeight < 20
    lines.append(...added.map(row))
    while (lines.children.length > entries.length) lines.firstChild!.remove()
    if (isAtEnd) lines.scrollTop = lines.scrollHeight
    // Errors from before the app's newest start are about code that is gone.
    const recent = added.slice(
      added.findLastIndex(({ kind, text }) => kind === 'nose' && /^(?:Started|Reloaded)/.test(text)) + 1,
    )
    const errors = recent.filter(({ kind, text }) => kind === 'error' && !/^[^\n]*did not start/.test(text))
    if (shown && errors.length > 0) failed(errors.map(({ text }) => text).join('\n'))
    shown = entries
  }

  async function follow(): Promise<void> {
    if (isAsking || document.hidden || !suits()) return
    isAsking = true
    const news = await api<{ stamp: string; entries?: LogEntry[] }>('files/editor-log', {
      query: { project: project.name, stamp },
    }).catch(() => undefined)
    isAsking = false
    stamp = news?.stamp ?? stamp
    if (news?.entries) show(news.entries)
  }

  const timer = setInterval(follow, FOLLOW_MS)
  void follow()
  return {
    element: h(
      'section',
      { class: 'log', 'aria-label': 'Log' },
      h('div', { class: 'heading' }, 'Log'),
      lines,
    ),
    suits,
    setShown: () => (lines.scrollTop = lines.scrollHeight),
    refresh: follow,
    close: () => clearInterval(timer),
  }
}
