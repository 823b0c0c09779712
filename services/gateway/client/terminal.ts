// Puts the page together, and hands each message from the server to the part that it is for.

import type { Terminal as Api } from '../../../shared/api/browser'
import type { ServerMessage } from '../../../shared/protocol/messages'
import { plural } from '../../../shared/values/print'
import { ApiError, api, forgetToken, request, untilAnswered } from './api'
import { fillBanner, noteTyping } from './banner'
import { Connection } from './connection'
import { h } from './dom'
import { Effects, forgetEffects } from './effects'
import { Entry } from './entry'
import { routeInput } from './input'
import { Lines } from './lines'
import { Prompt } from './prompt/prompt'
import { touchBar } from './prompt/touch-bar'
import type { Screen } from './screen'
import { Scrollback } from './scrollback'
import { fileSaves, state } from './state'
import { StatusBar } from './status-bar'
import { StoredValue } from './storage'
import { download } from './transfers/download'
import { Uploads } from './transfers/uploads'

/** The file that is open in the editor, so that a reload opens it again. */
const editing = new StoredValue<string>(sessionStorage, 'editing')
/** The project that was last used in any tab, which a new tab starts in. */
const lastProject = new StoredValue<string>(localStorage, 'project')

/** Reloads the page if the gateway now serves a different script, as it does after an upgrade. */
async function reloadIfOutdated(): Promise<void> {
  const page = await untilAnswered(async () => {
    const response = await fetch('/').catch(() => undefined)
    if (!response?.ok) throw new ApiError('The page is not being served', 0)
    return response.text()
  })
  if (!page.includes(document.querySelector('script')!.getAttribute('src')!)) location.reload()
}

async function useOwnersFont(): Promise<void> {
  if ([...document.fonts].some(({ family }) => family.includes('C64 Pro Mono'))) return
  const font = await untilAnswered(() => request('files/font'))
  document.fonts.add(await new FontFace('C64 Pro Mono', await font.arrayBuffer()).load())
}

export class Terminal {
  private readonly banner = h('header', { id: 'banner' })
  private readonly status = new StatusBar()
  private readonly prompt: Prompt
  private readonly scrollback: Scrollback
  private readonly connection: Connection
  private readonly lines: Lines
  private readonly effects: Effects
  private readonly uploads: Uploads
  private connections = 0
  private isNewConnection = false

  constructor(
    private readonly screen: Screen,
    private readonly sessionId: string,
  ) {
    this.prompt = new Prompt({
      submit: (line) => this.run(line),
      cancel: () => this.cancel(),
      clear: () => this.clear(),
      page: (direction) => this.scrollback.page(direction),
      typed: () => this.scrollback.follow(),
    })
    this.scrollback = new Scrollback(this.banner, this.prompt.element)
    this.connection = new Connection(sessionId, {
      message: (message) => this.receive(message),
      closed: () => this.status.setConnection('offline'),
    })
    this.lines = new Lines(this.scrollback, this.connection)
    this.effects = new Effects(screen)
    this.uploads = new Uploads(
      this.scrollback,
      (line) => new Promise((done) => (this.run(line).onEnd = done)),
    )
    this.status.setConnection('connecting')

    const element = h(
      'div',
      { id: 'terminal' },
      this.scrollback.element,
      touchBar(this.prompt),
      this.status.element,
    )
    screen.element.append(element)
    this.prompt.focus()
    routeInput(element, this.prompt, { run: (line) => this.run(line), cancel: () => this.cancel() })
    Reflect.set(globalThis, Symbol.for('nose.terminal'), this.forCommands())
  }

  private forCommands(): Api {
    return {
      session: () => ({ sessionId: this.sessionId, ...state.session, mode: this.screen.mode() }),
      commands: () => [...state.shapes.values()],
      run: (line) => void this.run(line),
      clear: () => this.clear(),
      setMode: (mode) => {
        this.screen.setMode(mode)
        this.connection.sendSoon({ type: 'session:update', data: { mode } })
      },
      edit: (path) => this.edit(path),
      browse: async (url) => (await import('./browser')).browse(url, this.screen),
      download,
      upload: ({ folder = false } = {}) => this.uploads.pick(folder),
      logout: () => api('logout', { method: 'POST' }).then(forgetToken),
    }
  }

  private async edit(path: string): Promise<void> {
    await (await import('./editor/editor')).edit(path, this.screen, editing)
  }

  private run(line: string): Entry {
    noteTyping()
    if (this.connection.isReady) lastProject.set(state.session.project)
    const entry = line.trim() ? this.lines.submit(line) : this.scrollback.add(new Entry(''))
    if (!line.trim()) entry.setStatus('done')
    this.scrollback.follow()
    return entry
  }

  /** Returns whether anything was running. */
  private cancel(): boolean {
    return [this.lines.cancel(), this.uploads.cancel()].includes(true)
  }

  private clear(): void {
    this.scrollback.clear()
    this.connection.sendSoon({ type: 'clear' })
  }

  private startSession({ data, after, upTo, machine, run }: ServerMessage & { type: 'session:start' }): void {
    state.session = data
    this.lines.run = run
    this.isNewConnection = true
    if (upTo < this.connection.seq) {
      this.lines.failAllSent()
      this.scrollback.notice(
        'The session was lost with Redis’s data, so this is a new one. Your files are as they were.',
      )
    }
    if (upTo < this.connection.seq || upTo === 0) forgetEffects()
    if (this.connections++ > 0) return void reloadIfOutdated()
    this.banner.hidden = after > 0
    fillBanner(this.banner, machine)
    // Keeps a screen reader from reading out the whole scrollback as it is restored.
    this.scrollback.log.ariaLive = 'off'
    const [mode, { timeZone }] = [this.screen.mode(), Intl.DateTimeFormat().resolvedOptions()]
    const start = upTo === 0 && { lastProject: lastProject.get() }
    if (start || mode !== data.mode)
      this.connection.send({ type: 'session:update', data: { mode, timeZone, ...start } })
    const path = editing.get()
    if (path)
      untilAnswered(() => this.edit(path)).catch((error) => this.scrollback.notice(error.message, 'error'))
  }

  private receive(message: ServerMessage): void {
    switch (message.type) {
      case 'session:start':
        this.startSession(message)
        break
      case 'session:update':
        Object.assign(state.session, message.data)
        if (message.data.project && this.connection.isReady) lastProject.set(message.data.project)
        break
      case 'commands':
        state.shapes = new Map(message.shapes.map((shape) => [shape.name, shape]))
        if (message.hasFont) useOwnersFont().catch(() => {})
        break
      case 'apps':
        state.apps = message.data
        break
      case 'shares':
        state.shares = message.data
        break
      default:
        return this.show(message)
    }
    this.status.update()
    this.prompt.refresh()
  }

  private show(message: ServerMessage): void {
    const { lines, scrollback } = this
    switch (message.type) {
      case 'ready':
        lines.caughtUp(message.open, message.upTo, this.isNewConnection)
        this.isNewConnection = false
        this.status.setConnection('online')
        scrollback.log.ariaLive = 'polite'
        return
      case 'missed':
        if (this.isNewConnection) lines.failUnconfirmed()
        return scrollback.notice(
          `(${plural(message.data, 'piece')} of output had passed out of the session's log)`,
          'dim',
        )
      case 'notice':
      case 'error':
        return scrollback.notice(String(message.data), message.type)
      case 'progress':
        return lines.find(message.id)?.showProgress(message.data)
      case 'changed':
        return void fileSaves.dispatchEvent(new Event(message.data))
      case 'input':
      case 'running':
      case 'question':
        return void lines.apply(message)
      case 'stream:append':
      case 'stream:replace':
        return void this.effects.apply(message.data, message.seq ?? 0, lines.apply(message))
      case 'output': {
        const entry = lines.apply(message)
        if (this.connection.isReady && entry.element.querySelector('.manual')) scrollback.showStartOf(entry)
        return void this.effects.apply(message.data.output, message.seq ?? 0, entry)
      }
      default:
        // What a command sends with `ws.send` is for its own script to listen for.
        dispatchEvent(new CustomEvent('nose:message', { detail: message }))
    }
  }
}
