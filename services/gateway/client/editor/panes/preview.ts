// The project's app, loaded again after each save.

import { button, h, link, NO_CORRECTIONS } from '../../dom'
import { frameOf } from '../../frame'
import { state, urlOf } from '../../state'
import { StoredValue } from '../../storage'
import type { Pane, PaneContext } from './side-panel'

/** For this long after it has loaded, a page that takes the focus by script has to give it back. */
const SETTLE_MS = 1000

export function previewPane({ project, files }: PaneContext): Pane {
  const kept = new StoredValue<string>(sessionStorage, `editor preview ${project.name}`)
  const address = h('input', {
    ...NO_CORRECTIONS,
    'aria-label': 'Path of the preview',
    value: kept.get() ?? '/',
  })
  const newTab = link(urlOf(project.name), 'New tab')
  const holder = h('div', { class: 'frame' })
  let isShown = false
  let loadedAt = Infinity

  function load(): void {
    if (!isShown) return holder.replaceChildren()
    address.value = address.value.trim().replace(/^\/?/, '/')
    kept.set(address.value)
    newTab.href = urlOf(project.name) + address.value
    // A new frame each time, since a new address in the old one would add to the tab's history.
    const frame = frameOf(newTab.href, 'Preview')
    loadedAt = Infinity
    frame.addEventListener('load', () => (loadedAt = performance.now()), { once: true })
    holder.replaceChildren(frame)
  }

  function keepFocus(): void {
    const isUnasked = performance.now() < loadedAt + SETTLE_MS && !holder.matches(':hover')
    if (isUnasked) setTimeout(() => holder.contains(document.activeElement) && files.view.focus())
  }
  files.view.contentDOM.addEventListener('blur', keepFocus)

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
    refresh: load,
  }
}
