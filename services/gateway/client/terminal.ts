// Puts the page together, and hands each message from the server to the part that it is for.

import type { Terminal as Api } from '../../../shared/api/browser'
import type { ServerMessage } from '../../../shared/protocol/messages'
import { plural } from '../../../shared/values/print'
import { api, forgetToken, request } from './api'
import { fillBanner, noteTyping } from './banner'
import { Connection } from './connection'
import { h } from './dom'
import { Effects, forgetEffects } from './effects'
import { Entry } from './entry'
import { Lines } from './lines'
import { Prompt } from './prompt/prompt'
import { touchBar } from './prompt/touch-bar'
import type { Screen } from './screen'
import { Scrollback } from './scrollback'
import { fileSaves, state } from './state'
import { StatusBar } from './status-bar'
import { StoredValue } from './storage'
import { acceptDrops, download } from './transfers'

/** The file that is open in the editor, so that a reload opens it again. */
const editing = new StoredValue<string>(sessionStorage, 'editing')

/** Reloads the page if the gateway now serves a different script, as it does after an upgrade. */
async function reloadIfOutdated(): Promise<void> {
  const page = await fetch('/').then(
    (response) => (response.ok ? response.text() : ''),
    () => '',
  )
  if (page && !page.includes(document.querySelector('script')!.getAttribute('src')!)) location.reload()
}

async function useOwnersFont(): Promise<void> {
  if ([...document.fonts].some(({ family }) => family.includes('C64 Pro Mono'))) return
  document.fonts.add(
    await new FontFace('C64 Pro Mono', await (await request('files/font')).arrayBuffer()).load(),
  )
}

export class Terminal {
  private readonly banner = h('header', { id: 'banner' })
  private readonly status = new StatusBar()
  private readonly prompt: Prompt
  private readonly scrollback: Scrollback
  private readonly connection: Connection
  private readonly lines: Lines
  private readonly effects: Effects
  private connections = 0
  private isNewConnection = false

  constructor(
    private readonly screen: Screen,
    private readonly sessionId: string,
  ) {
    this.prompt = new Prompt({
      submit: (line) => this.run(line),
      cancel: () => this.lines.cancel(),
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
    this.status.setConnection('connecting')

    const element = h(
      'div',
      { id: 'terminal', onclick: (event: MouseEvent) => this.onClick(event) },
      this.scrollback.element,
      touchBar(this.prompt),
      this.status.element,
    )
    screen.element.append(element)
    this.prompt.focus()
    window.addEventListener('keydown', (event) => !element.inert && this.onKey(event))
    acceptDrops(this.scrollback, (line) => this.run(line))
    Reflect.set(globalThis, Symbol.for('nose.terminal'), this.forCommands())
  }

  private forCommands(): Api {
    return {
      session: () => ({ sessionId: this.sessionId, ...state.session, mode: this.screen.mode() }),
      commands: () => [...state.shapes.values()],
      run: (line) => this.run(line),
      clear: () => this.clear(),
      setMode: (mode) => {
        this.screen.setMode(mode)
        this.connection.send({ type: 'session:update', data: { mode } })
      },
      edit: (path) => this.edit(path),
      browse: async (url) => (await import('./browser')).browse(url, this.screen),
      download,
      logout: () => api('logout', { method: 'POST' }).then(forgetToken),
    }
  }

  private async edit(path: string): Promise<void> {
    await (await import('./editor/editor')).edit(path, this.screen, editing)
  }

  private run(line: string): void {
    noteTyping()
    if (line.trim()) this.lines.submit(line)
    else this.scrollback.add(new Entry('')).setStatus('done')
    this.scrollback.follow()
  }

  private clear(): void {
    this.scrollback.clear()
    this.connection.send({ type: 'clear' })
  }

  private onClick(event: MouseEvent): void {
    const target = event.target as Element
    const line = target.closest('[data-run]')?.getAttribute('data-run')
    if (line) {
      event.preventDefault()
      this.run(line)
    }
    if (
      line ||
      (!target.closest('a, button, input, select, textarea, label, summary, canvas, [tabindex]') &&
        getSelection()?.isCollapsed)
    )
      this.prompt.focus()
  }

  /**
   * Handles Ctrl-C and typing while the focus is outside the prompt, but leaves keys to a field that has it.
   */
  private onKey(event: KeyboardEvent): void {
    const target = event.target as Element
    const field =
      target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement ? target : undefined
    const hasSelection = field ? field.selectionStart !== field.selectionEnd : !getSelection()?.isCollapsed
    if (event.defaultPrevented || target.closest('#prompt')) return
    if (event.ctrlKey && event.key === 'c' && !hasSelection) this.lines.cancel()
    else if (!field && /^\S$/.test(event.key) && (!(event.ctrlKey || event.metaKey) || event.key === 'v'))
      this.prompt.focus()
  }

  private startSession({ data, after, upTo, machine }: ServerMessage & { type: 'session:start' }): void {
    state.session = data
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
    if (upTo === 0 || mode !== data.mode)
      this.connection.send({ type: 'session:update', data: { mode, timeZone } })
    const path = editing.get()
    if (path) this.edit(path).catch((error) => this.scrollback.notice(error.message, 'error'))
  }

  private receive(message: ServerMessage): void {
    switch (message.type) {
      case 'session:start':
        this.startSession(message)
        break
      case 'session:update':
        Object.assign(state.session, message.data)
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
      case 'output':
        return void this.effects.apply(message.data.output, message.seq ?? 0, lines.apply(message))
      default:
        // What a command sends with `ws.send` is for its own script to listen for.
        dispatchEvent(new CustomEvent('nose:message', { detail: message }))
    }
  }
}
