// The embedded browser.

import { messageOf, Problem } from '../../../shared/base/problem'
import { api } from './api'
import { button, h, link, NO_CORRECTIONS } from './dom'
import { frameOf } from './frame'
import type { Screen } from './screen'
import { state, urlOf } from './state'

function addressOf(typed: string): string {
  const [, app = state.session.project, path] = /^([a-z0-9-]+)?(\/.*)?$/.exec(typed) ?? [undefined, '']
  if (app && app !== 'localhost' && !state.apps.includes(app))
    throw new Problem(`${app} has no webapp. Make one with mkproject, or give an address.`)
  const url = URL.parse(
    state.apps.includes(app)
      ? urlOf(app) + (path ?? '')
      : /^[a-z]+:(?!\d)/i.test(typed)
        ? typed
        : `https://${typed}`,
  )
  if (!url || !/^https?:$/.test(url.protocol)) throw new Problem(`${typed} is not a web address`)
  if (url.origin === location.origin) throw new Problem('The terminal cannot be opened inside itself')
  return url.href
}

async function whyNotFramed(url: string): Promise<string | undefined> {
  if (location.protocol === 'https:' && /^http:\/\/(?![^/]*localhost[:/])/.test(url))
    return 'A plain HTTP page cannot be shown inside a secure one.'
  const { refuses } = await api<{ refuses: boolean }>('files/framing', { query: { url } }).catch(() => ({
    refuses: false,
  }))
  return refuses ? 'This site refuses to be shown inside another page.' : undefined
}

export function browse(typed: string | undefined, screen: Screen): void {
  const first = addressOf(typed ?? '')
  // A cross-origin iframe reports that it has loaded, but not which URL. So a link followed in it is recorded
  // under the last typed address, and Back and Forward use the tab's own history.
  let [visited, at, isStepping] = [[first], 0, true]
  let asked: string | undefined

  const frame = frameOf(first, 'Web page')
  const address = h('input', { ...NO_CORRECTIONS, 'aria-label': 'Address', inputmode: 'url' })
  const newTab = link(first, 'New tab')
  const refusal = h('div', { class: 'refusal', role: 'alert', hidden: true })
  const step = (by: number): void => {
    at += by
    isStepping = true
    history.go(by)
    update()
  }
  const [back, forward] = [button('<', () => step(-1), 'Back'), button('>', () => step(1), 'Forward')]

  function update(url = visited[at]!): void {
    address.value = newTab.href = url
    back.disabled = at === 0
    forward.disabled = at === visited.length - 1
  }

  async function explainIfRefused(url: string): Promise<void> {
    refusal.hidden = true
    const why = await whyNotFramed(url)
    if (!why || newTab.href !== url) return
    refusal.replaceChildren(h('p', {}, why), link(url, 'Open it in a new tab'))
    refusal.hidden = false
  }

  function go(url: string): void {
    asked = url
    isStepping = url === frame.src && url === visited[at]
    frame.src = url
    update(url)
    void explainIfRefused(url)
  }

  frame.onload = () => {
    if (!isStepping) visited = [...visited.slice(0, ++at), asked ?? visited[at - 1]!]
    if (isStepping && asked === undefined && visited.length > 1) void explainIfRefused(visited[at]!)
    isStepping = false
    asked = undefined
    update()
  }
  const onsubmit = (event: Event): void => {
    event.preventDefault()
    try {
      go(addressOf(address.value.trim()))
    } catch (problem) {
      refusal.replaceChildren(h('p', {}, messageOf(problem)))
      refusal.hidden = false
    }
  }

  const bar = h(
    'form',
    { class: 'bar', onsubmit },
    back,
    forward,
    button('Reload', () => go(visited[at]!)),
    address,
    newTab,
    button('Close', () => close()),
  )
  const onkeydown = (event: KeyboardEvent): unknown => event.key === 'Escape' && close()
  const close = screen.cover(
    h(
      'section',
      { class: 'overlay browser', 'aria-label': 'Browser', onkeydown },
      bar,
      h('div', { class: 'frame' }, frame, refusal),
    ),
  )
  update()
  void explainIfRefused(first)
  address.focus()
}
