// Runs a game: sixty updates a second, a drawing for each frame, and new code when it is given some.
// The terminal, the editor and a game's own page each put one of these in place.

import { h } from '../../base/dom'
import { Problem } from '../../base/problem'
import { Queue } from '../../base/queue'
import { type GameHost, LOOP_CHECK } from '../host'
import { GAME_SCREEN, type Game } from '../types'
import { Synth } from './audio'
import { createContext } from './draw'
import { GameInput } from './input'
import type { Saves } from './saves'
import { LOOP_SECONDS, Watchdog } from './watchdog'

const STEP_MS = 1000 / 60
/** After a longer gap the game slows down, rather than jumping ahead. */
const MAX_GAP_MS = 250
const NEWS_MS = 3000

export type LoadedGame = { module: Game; explain(error: unknown): Promise<string> }

export type Setting = {
  name: string
  saves: Saves
  /** It shares the page, so it takes keys and makes sound only while it has the focus. */
  isInline?: boolean
  /** What Escape does. With none, the pad has no such key. */
  leave?(): void
  /** The game has stopped with an error. */
  failed(problem: Problem): void
  /** Keeps a screenshot, and says where. With none, or no answer, it is downloaded. */
  keep?(png: Blob): Promise<string | undefined>
}

export class Player {
  readonly canvas = h('canvas', {
    width: String(GAME_SCREEN.width),
    height: String(GAME_SCREEN.height),
    tabindex: '0',
    role: 'img',
  })
  readonly element = h('section', { class: 'nose-game' }, this.canvas)
  private readonly message = h('pre', { class: 'message', role: 'alert' })
  private readonly context = createContext(this.canvas.getContext('2d', { alpha: false })!)
  private readonly synth = new Synth()
  private readonly closed = new AbortController()
  private readonly loads = new Queue()
  private readonly watchdog = new Watchdog(
    () => LOOP_SECONDS[this.isStarting ? 'starting' : 'playing'],
    (problem) => this.isStarting || this.fail(problem),
  )
  private readonly input: GameInput
  private readonly host: GameHost
  private game?: LoadedGame
  private isStarting = false
  private lastFrame?: number
  private unsimulatedMs = 0
  private newsTimer?: ReturnType<typeof setTimeout>

  constructor(private readonly setting: Setting) {
    const { name, saves, isInline, leave } = setting
    const { element, canvas, synth } = this
    const { signal } = this.closed
    const keys: EventTarget = isInline ? element : window
    this.input = new GameInput(canvas, keys, signal, leave)
    this.host = {
      sound: (voice) => synth.sound(voice, this.isHeard),
      music: (voices) => synth.music(voices),
      load: (key) => saves.load(key),
      save: (key, value) => saves.save(key, value),
    }
    canvas.ariaLabel = leave ? `${name}. Escape leaves.` : name
    element.append(this.message, this.input.touchPad())
    element.classList.toggle('inline', Boolean(isInline))
    element.addEventListener('pointerup', ({ pointerType }) => {
      if (pointerType !== 'touch') return
      if (isInline && !this.isHeard) canvas.focus({ preventScroll: true })
      synth.unlock()
    })
    if (isInline) element.addEventListener('focusout', () => synth.pause())
    keys.addEventListener('keydown', (event) => this.onKey(event as KeyboardEvent), { signal })
    // A hidden tab gets no animation frames, so the game pauses by itself. Reset the clock, and pause the
    // sound.
    const onHide = (): void => {
      this.lastFrame = undefined
      if (document.hidden) synth.pause()
    }
    document.addEventListener('visibilitychange', onHide, { signal })
    requestAnimationFrame(this.frame)
  }

  get isRunning(): boolean {
    return this.game !== undefined
  }

  private get isHeard(): boolean {
    return !this.setting.isInline || this.element.contains(document.activeElement)
  }

  /** Shows an error over the game. With nothing, clears it. */
  say(...text: (Node | string)[]): void {
    clearTimeout(this.newsTimer)
    this.message.classList.remove('news')
    this.message.replaceChildren(...text)
  }

  private onKey(event: KeyboardEvent): void {
    if (event.key !== 'F7') return
    event.preventDefault()
    if (!event.repeat) this.screenshot().catch((error) => this.say(error.message))
  }

  async screenshot(): Promise<void> {
    const { name, keep } = this.setting
    const png = await new Promise<Blob | null>((done) => this.canvas.toBlob(done))
    if (!png) throw new Problem('The browser could not make a screenshot')
    const kept = await keep?.(png)
    if (!kept) h('a', { href: this.canvas.toDataURL(), download: `${name}.png` }).click()
    this.say(kept ?? `Downloaded ${name}.png`)
    this.message.classList.add('news')
    this.newsTimer = setTimeout(() => this.say(), NEWS_MS)
  }

  /** A game is a separate bundle, which finds its player in globals. */
  private claimGlobals(): void {
    Reflect.set(globalThis, Symbol.for('nose.game'), this.host)
    Reflect.set(globalThis, LOOP_CHECK, this.watchdog.check)
  }

  private async start(game: LoadedGame): Promise<void> {
    if (!game.module.draw && !game.module.update)
      throw new Problem(`${this.setting.name} exports no update or draw function`)
    try {
      await game.module.init?.()
    } catch (error) {
      throw new Problem(await game.explain(error))
    }
    this.game = game
  }

  /** `find` gives what imports the code, or nothing if it is unchanged. If this fails, the old game plays on. */
  load(find: () => Promise<(() => Promise<LoadedGame>) | undefined>): Promise<void> {
    return this.loads.run(async () => {
      const [importGame] = await Promise.all([find(), document.fonts.load('16px "Sixtyfour Solid"')])
      if (!importGame || this.closed.signal.aborted) return
      this.claimGlobals()
      this.synth.music([])
      this.isStarting = true
      try {
        await this.start(await importGame())
      } finally {
        this.isStarting = false
      }
    })
  }

  private stop(): void {
    this.game = undefined
    this.lastFrame = undefined
    this.synth.music([])
  }

  private fail(problem: Problem): void {
    if (!this.game) return
    this.stop()
    this.setting.failed(problem)
  }

  private step({ module }: LoadedGame, now: number): void {
    this.unsimulatedMs += Math.min(now - (this.lastFrame ?? now - STEP_MS), MAX_GAP_MS)
    this.lastFrame = now
    // The margin keeps a 60 Hz display's jitter from giving two updates in one frame, and none in the next.
    const steps = Math.floor((this.unsimulatedMs + 2) / STEP_MS)
    this.unsimulatedMs -= steps * STEP_MS
    for (let i = 0; i < steps && this.game; i++) {
      this.watchdog.rest()
      module.update?.(STEP_MS, this.input.next())
    }
    if (!module.update) this.input.next()
    if (steps > 0 && this.game) {
      this.context.camera()
      module.draw?.(this.context)
    }
    if (this.isHeard) this.synth.tick()
  }

  private readonly frame = (now: number): void => {
    if (this.closed.signal.aborted) return
    requestAnimationFrame(this.frame)
    const { game, isStarting } = this
    if (!game) return
    // The old game plays on while new code starts, and keeps its shorter limit.
    this.isStarting = false
    try {
      this.step(game, now)
    } catch (error) {
      if (!this.game) return
      this.stop()
      void game.explain(error).then((why) => this.setting.failed(new Problem(why)))
    } finally {
      this.isStarting = isStarting
    }
  }

  async close(): Promise<void> {
    this.closed.abort()
    this.game = undefined
    this.synth.close()
    this.watchdog.close()
    if (Reflect.get(globalThis, LOOP_CHECK) === this.watchdog.check)
      Reflect.deleteProperty(globalThis, LOOP_CHECK)
    await this.setting.saves.close()
  }
}
