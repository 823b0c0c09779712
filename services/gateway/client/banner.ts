import type { Machine } from '../../../shared/protocol/messages'
import { h, runLink } from './dom'
import { StoredValue } from './storage'

const hasTyped = new StoredValue<boolean>(localStorage, 'has-typed')

export const noteTyping = (): boolean => hasTyped.set(true)

const TO_TRY: [line: string, does: string][] = [
  ['mkproject hello', 'make a webapp'],
  ['snake', 'play a game'],
  ['help', 'see what else there is'],
]

export function fillBanner(banner: HTMLElement, { version, memory, free, cores }: Machine): void {
  const tips = TO_TRY.flatMap(([line, does]) => [runLink(line), h('span', { class: 'dim' }, does)])
  banner.replaceChildren(
    h('h1', {}, `**** NOSE PLUTO V${version} ****`),
    h(
      'p',
      { class: 'figures' },
      h('span', {}, `${cores} CORE ${Math.round(memory / 2 ** 20)}M RAM SYSTEM`),
      ' ',
      h('span', {}, `${free} SHRIMP BYTES FREE`),
    ),
    hasTyped.get()
      ? ''
      : h('div', { class: 'tips' }, h('span', {}, 'New here? Type one of these, or click it:'), ...tips),
    h('p', {}, 'READY.'),
  )
}
