// Runs a game: sixty updates a second, a drawing for each frame, and new code when the source is saved.

import type { GameContext, InputState } from '../../../../shared/api/shared/game'
import { Problem } from '../../../../shared/base/problem'
import { Queue } from '../../../../shared/base/queue'
import type { GameHost } from '../../../../shared/games/host'
import { Synth } from '../../../../shared/games/player/audio'
import { createContext } from '../../../../shared/games/player/draw'
import { GameInput } from '../../../../shared/games/player/input'
import { type BundledCode, fetchBundle, importBundle, type Loaded } from '../bundles'
import { h } from '../dom'
import { shortenPlaces } from '../places'
import { SCREEN, type Screen } from '../screen'
import { fileSaves, state } from '../state'
import { Saves } from './saves'

const STEP_MS = 1000 / 60
/** After a longer gap the game slows down, rather than jumping ahead. */
const MAX_GAP_MS = 250

type Game = {
  init?(): unknown
  update?(delta: number, input: InputState): void
  draw?(game: GameContext): void
}

class Player {
  private readonly canvas = h('canvas', {
    width: String(SCREEN.width),
    height: String(SCREEN.height),
    tabindex: '0',
    role: 'img',
  })
  private readonly context = createContext(this.canvas.getContext('2d', { alpha: false })!)
  private readonly note = h('pre', { class: 'note', role: 'alert' })
  private readonly synth = new Synth()
  private readonly stopped = new AbortController()
  private readonly input = new GameInput(this.canvas, this.stopped.signal, () => this.stopped.abort(null))
  private readonly project = state.session.project
  private game?: Loaded<Game>
  private code?: string
  private readonly loads = new Queue()
  private lastFrame?: number
  private unsimulatedMs = 0

  constructor(
    private readonly name: string,
    private readonly saves: Saves,
  ) {
    const machine: GameHost = {
      sound: (voice) => this.synth.sound(voice),
      music: (voices) => this.synth.music(voices),
      load: (key) => saves.load(key),
      save: (key, value) => saves.save(key, value),
    }
    Reflect.set(globalThis, Symbol.for('nose.game'), machine)
    this.canvas.ariaLabel = `${name}. Escape leaves.`
  }

  private async start(bundle: BundledCode): Promise<void> {
    this.note.textContent = ''
    if (bundle.code === this.code) return
    this.synth.music([])
    const game = await importBundle<Game>(bundle)
    if (!game.module.draw && !game.module.update)
      throw new Problem(`${this.name} exports no update or draw function`)
    try {
      await game.module.init?.()
    } catch (error) {
      throw new Problem(await game.explain(error))
    }
    this.game = game
    this.code = bundle.code
  }

  /** If the new code fails to load, the old game keeps running, with the error shown over it. */
  private reload(): void {
    this.loads
      .run(async () => this.start(await fetchBundle(this.name, this.project)))
      .catch((error) => this.note.replaceChildren(shortenPlaces(error.message)))
  }

  private readonly frame = (now: number): void => {
    if (this.stopped.signal.aborted) return
    const { module, explain } = this.game!
    this.unsimulatedMs += Math.min(now - (this.lastFrame ?? now - STEP_MS), MAX_GAP_MS)
    this.lastFrame = now
    try {
      // The margin keeps a 60 Hz display's jitter from giving two updates in one frame, and none in the next.
      const steps = Math.floor((this.unsimulatedMs + 2) / STEP_MS)
      this.unsimulatedMs -= steps * STEP_MS
      for (let i = 0; i < steps; i++) module.update?.(STEP_MS, this.input.next())
      if (!module.update) this.input.next()
      if (steps > 0) {
        this.context.camera()
        module.draw?.(this.context)
      }
      this.synth.tick()
      requestAnimationFrame(this.frame)
    } catch (error) {
      void explain(error).then((why) => this.stopped.abort(new Problem(why)))
    }
  }

  /** Resolves when the player leaves, and fails if the game does. */
  async run(bundle: BundledCode, screen: Screen): Promise<void> {
    const { signal } = this.stopped
    const ended = new Promise((resolve) => signal.addEventListener('abort', resolve))
    const uncover = screen.cover(
      h('section', { class: 'overlay game' }, this.canvas, this.note, this.input.touchPad()),
    )
    this.canvas.focus()
    for (const project of [this.project, 'root'])
      fileSaves.addEventListener(project, () => this.reload(), { signal })
    // A hidden tab gets no animation frames, so the game pauses by itself. Reset the clock, and pause the
    // sound.
    const onHide = (): void => {
      this.lastFrame = undefined
      if (document.hidden) this.synth.pause()
    }
    document.addEventListener('visibilitychange', onHide, { signal })
    this.loads
      .run(() => this.start(bundle))
      .then(
        () => void requestAnimationFrame(this.frame),
        (error) => this.stopped.abort(error),
      )
    await ended
    uncover()
    this.synth.close()
    await this.saves.close()
    if (signal.reason) throw signal.reason
  }
}

const games = new Queue()

/** Games that are started together take turns. */
export function play(name: string, screen: Screen): Promise<void> {
  return games.run(async () => {
    const [bundle, saves] = await Promise.all([
      fetchBundle(name),
      Saves.of(name),
      document.fonts.load('16px "Sixtyfour Solid"'),
    ])
    await new Player(name, saves).run(bundle, screen)
  })
}
