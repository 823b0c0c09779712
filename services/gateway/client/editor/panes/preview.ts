// The project's app, loaded again after each save.

import { button, h, link, NO_CORRECTIONS } from '../../dom'
import { frameOf } from '../../frame'
import { state, urlOf } from '../../state'
import { StoredValue } from '../../storage'
import type { Pane, PaneContext } from './side-panel'
import { TypingGuard } from './typing-guard'

export function previewPane({ project }: PaneContext): Pane {
  const kept = new StoredValue<string>(sessionStorage, `editor preview ${project.name}`)
  const address = h('input', {
    ...NO_CORRECTIONS,
    'aria-label': 'Path of the preview',
    value: kept.get() ?? '/',
  })
  const newTab = link(urlOf(project.name), 'New tab')
  const holder = h('div', { class: 'frame' })
  const guard = new TypingGuard(holder, load)
  let isShown = false

  function load(): void {
    if (!isShown) return holder.replaceChildren()
    address.value = address.value.trim().replace(/^\/?/, '/')
    kept.set(address.value)
    newTab.href = urlOf(project.name) + address.value
    // A new frame each time, since a new address in the old one would add to the tab's history.
    const frame = frameOf(newTab.href, 'Preview')
    guard.watch(frame)
    holder.replaceChildren(frame)
  }

  const onsubmit = (event: Event): void => {
    event.preventDefault()
    load()
  }
  return {
    element: h(
      'section',
      { class: 'preview', 'aria-label': 'Preview' },
      h('form', { class: 'heading', onsubmit }, address, button('Reload', load), newTab),
      holder,
    ),
    suits: () => state.apps.includes(project.name),
    setShown(now): void {
      isShown = now
      load()
    },
    refresh: () => guard.loadInPause(),
    close: () => guard.close(),
  }
}
