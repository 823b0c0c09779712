// The game that is being edited, running, and loaded again after each save.

import { messageOf } from '../../../../../../shared/base/problem'
import { isScript } from '../../../../../../shared/protocol/editor'
import { button, h } from '../../../dom'
import type { OwnersPlayer } from '../../../game/from-pi'
import { shortenPlaces, withPlaceLinks } from '../../../places'
import { fileSaves } from '../../../state'
import type { OpenFile } from '../../open-file'
import type { Pane, PaneContext } from '../side-panel'
import { usesGameApi } from './art'

const IS_GAME = /^export const game\b[^=]*= *true\b/

export function gamePane({ project, files, toCode }: PaneContext): Pane {
  const title = h('span')
  const holder = h('div', { class: 'cabinet' })
  const closed = new AbortController()
  const savedAsGame = new WeakMap<object, boolean>()
  let running: { name: string; ready: Promise<OwnersPlayer | undefined> } | undefined

  /** By its saved text, since that is what runs. */
  function gameIn({ path, saved: { doc } }: OpenFile): string | undefined {
    const name =
      path.startsWith(`${project.folder}/`) &&
      /^\/bin\/([^/]+)\.tsx?$/.exec(path.slice(project.folder.length))?.[1]
    if (!name) return undefined
    if (!savedAsGame.has(doc))
      savedAsGame.set(
        doc,
        [...doc.iterLines()].some((line) => IS_GAME.test(line)),
      )
    return savedAsGame.get(doc) ? name : undefined
  }

  /** A file that looks like a part of a game keeps the last game on show. */
  function wanted(): string | undefined {
    const { current } = files
    const isPart =
      isScript(current.path) &&
      (usesGameApi(current.state.doc) ||
        /^\/(?:bin\/.+|lib)\//.test(current.path.slice(project.folder.length)))
    return (isPart ? files.all : [current]).map(gameIn).find(Boolean)
  }

  const linked = (error: unknown): (Node | string)[] => withPlaceLinks(shortenPlaces(messageOf(error)))

  async function load(isRestart = false): Promise<void> {
    const owners = await running?.ready
    await owners?.load({ isRestart }).catch((error) => owners.player.say(...linked(error)))
  }

  async function open(name: string): Promise<OwnersPlayer | undefined> {
    try {
      const { ownersPlayer } = await import('../../../game/from-pi')
      const failed = (error: Error): void => owners.player.say(...linked(error))
      const owners: OwnersPlayer = await ownersPlayer(project.name, {
        name,
        isInline: true,
        leave: toCode,
        failed,
      })
      return owners
    } catch (error) {
      holder.replaceChildren(messageOf(error))
      return undefined
    }
  }

  function play(name: string | undefined): void {
    if (name === running?.name) return
    void running?.ready.then((owners) => owners?.player.close())
    holder.replaceChildren()
    title.textContent = name ?? ''
    const now = name === undefined ? undefined : { name, ready: open(name) }
    running = now
    void now?.ready.then((owners) => {
      if (!owners || running !== now) return
      holder.replaceChildren(owners.player.element)
      void load()
    })
  }

  const enter = async (): Promise<void> => (await running?.ready)?.player.canvas.focus()
  async function screenshot(): Promise<void> {
    const player = (await running?.ready)?.player
    await player?.screenshot().catch((error) => player.say(messageOf(error)))
  }
  for (const watched of [project.name, 'root'])
    fileSaves.addEventListener(watched, () => void load(), { signal: closed.signal })

  return {
    element: h(
      'section',
      { class: 'running', 'aria-label': 'Game' },
      h(
        'div',
        { class: 'heading' },
        title,
        button('F4 Play', enter),
        button('Restart', () => load(true).then(enter)),
        button('Label', screenshot, 'Take a screenshot for the label'),
      ),
      holder,
    ),
    isForGames: true,
    suits: () => wanted() !== undefined,
    setShown: (isShown) => play(isShown ? wanted() : undefined),
    follow: () => play(wanted()),
    door: { name: 'Go to the game, and back', key: 'F4', enter },
    close(): void {
      closed.abort()
      play(undefined)
    },
  }
}
