// Runs in the browser, on a game's page and on the menu.

import { button, h } from '../../../../shared/base/dom'
import { playOnDevice } from '../../../../shared/games/player/on-device'

const { game, script, menu, offline } = document.body.dataset

function toggleFullScreen(): Promise<void> {
  return document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()
}

if (game && script) {
  const leave = menu ? () => location.assign(menu) : undefined
  const player = playOnDevice(() => import(script), { name: game, leave })
  const tools = h(
    'nav',
    {},
    menu && h('a', { href: menu }, 'Games'),
    // An iPhone has no full screen but that of a page on its home screen.
    document.fullscreenEnabled && button('Full screen', () => toggleFullScreen().catch(() => {})),
  )
  document.querySelector('main')!.append(player.element, tools)
  player.canvas.focus()
}

// Only HTTPS and localhost have service workers, and a browser may refuse one. The game plays all the same.
if (offline)
  navigator.serviceWorker
    ?.register(offline)
    .then(() => navigator.serviceWorker.ready)
    .then(({ active }) => active?.postMessage('refresh'))
    .catch(() => {})
