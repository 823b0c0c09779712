// Plays a game in front of the terminal, with new code whenever its source is saved.

import { Queue } from '../../../../shared/base/queue'
import { fetchBundle } from '../bundles'
import { shortenPlaces } from '../places'
import type { Screen } from '../screen'
import { fileSaves, state } from '../state'
import { ownersPlayer } from './from-pi'

/** Resolves when the player leaves, and fails if the game does. */
async function run(name: string, screen: Screen): Promise<void> {
  const { project } = state.session
  const bundle = await fetchBundle(name, project)
  const stopped = new AbortController()
  const { signal } = stopped
  const ended = new Promise((resolve) => signal.addEventListener('abort', resolve))
  const failed = (error: Error): void => stopped.abort(error)
  const { player, load } = await ownersPlayer(project, { name, failed, leave: () => stopped.abort(null) })
  player.element.classList.add('overlay', 'game')
  const uncover = screen.cover(player.element)
  player.canvas.focus()
  const reload = (): Promise<void> => load().catch((error) => player.say(shortenPlaces(error.message)))
  for (const watched of [project, 'root']) fileSaves.addEventListener(watched, reload, { signal })
  load({ bundle }).catch(failed)
  await ended
  uncover()
  await player.close()
  if (signal.reason) throw signal.reason
}

const games = new Queue()

/** Games that are started together take turns. */
export const play = (name: string, screen: Screen): Promise<void> => games.run(() => run(name, screen))
