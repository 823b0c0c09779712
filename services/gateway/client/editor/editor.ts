// The editor, for one project at a time: puts its parts together.

import { forceLinting } from '@codemirror/lint'
import type { Extension } from '@codemirror/state'
import { messageOf } from '../../../../shared/base/problem'
import { isScript, type Place } from '../../../../shared/protocol/editor'
import { parsePlace } from '../../../../shared/protocol/places'
import type { EditableText } from '../../../../shared/text/editing'
import type { Screen } from '../screen'
import { fileSaves, state } from '../state'
import type { StoredValue } from '../storage'
import { actionsOf, isAltGr, keyOf } from './actions'
import { faultMark } from './fault-mark'
import { FileList } from './file-list'
import { isStrictJson, jsonMistakesIn } from './json'
import { Layout } from './layout'
import { fillWindow } from './look'
import { Note } from './note'
import { type OpenFile, readFile } from './open-file'
import { OpenFiles } from './open-files'
import { Outcomes } from './outcome'
import { PANES } from './panes'
import { SidePanel } from './panes/side-panel'
import { Picker } from './picker'
import { type Project, projectOf } from './project'
import { Saving } from './saving'
import { mistakesIn } from './shrimp'
import { Status } from './status'
import type { TypeScriptHelp } from './typescript/help'

/** For changes that the projects' watcher does not see, such as those to a file outside them. */
const DISK_CHECK_MS = 2000

let active: Editor | undefined

class Editor {
  readonly note = new Note()
  readonly files = new OpenFiles({
    extensionsFor: (path) => this.extensionsFor(path),
    updated: (isEdit) => this.updated(isEdit),
    shown: (file, hasOldDraft) => this.shown(file, hasOldDraft),
  })
  readonly picker = new Picker(
    (work) => this.attempt(work),
    () => this.files.view.focus(),
  )
  readonly saving = new Saving(this.files, this.note, {
    saved: () => void this.outcomes.tell(),
    resume: () => this.resume(),
    close: () => this.close(),
  })
  readonly layout: Layout
  help?: TypeScriptHelp
  private readonly status = new Status(this.files.view)
  private readonly closed = new AbortController()
  private readonly outcomes: Outcomes
  readonly side: SidePanel
  private readonly list?: FileList
  private uncover?: () => void

  /** `editing` holds the file on show, so that a reload opens it again. */
  constructor(
    readonly project: Project | undefined,
    private readonly screen: Screen,
    private readonly editing: StoredValue<string>,
  ) {
    const { files, note } = this
    const failed = (text: string): void => this.outcomes.appFailed(text)
    const toCode = (): void => this.layout.focusCode()
    this.side = new SidePanel(project ? PANES.map((pane) => pane({ project, files, failed, toCode })) : [])
    this.list = project && new FileList(project, files, (path) => this.attempt(() => files.show({ path })))
    this.outcomes = new Outcomes(project, files, note, {
      errors: async () => {
        const { path, state } = files.current
        if (isStrictJson(path)) return jsonMistakesIn(state)
        return path.endsWith('.shrimp')
          ? mistakesIn(state)
          : isScript(path)
            ? (this.help?.errors() ?? [])
            : []
      },
      settled: () => {
        if (this.closed.signal.aborted) return
        this.layout.arrange()
        this.side.refresh()
      },
    })
    this.layout = new Layout(
      files,
      {
        list: this.list,
        side: this.side,
        note: note.element,
        status: this.status.element,
        picker: this.picker.element,
      },
      (key) => (key === 'Escape' ? this.saving.leave() : this.press(key)),
    )
  }

  private async extensionsFor(path: string): Promise<Extension> {
    if (!this.project || !isScript(path)) return []
    const { TypeScriptHelp } = await import('./typescript/help')
    this.help ??= new TypeScriptHelp(this.project, this.files, () => this.press('F12'))
    return this.help.extensionsFor(path)
  }

  /** Called with the first file, so that the editor never appears empty. */
  private appear(): void {
    const { files, layout, saving } = this
    const { signal } = this.closed
    this.uncover = this.screen.cover(layout.element)
    fillWindow(layout.element, signal)
    layout.element.addEventListener('keydown', (event) => isAltGr(event) && event.stopPropagation(), true)
    // On the window, since the focus is nowhere once a focused button has been removed.
    window.addEventListener('keydown', (event: KeyboardEvent) => !layout.element.inert && this.onKey(event), {
      signal,
    })
    addEventListener('resize', () => layout.arrange(), { signal })
    addEventListener(
      'beforeunload',
      (event) => files.all.every((file) => file.isDraftKept) || event.preventDefault(),
      { signal },
    )
    addEventListener('pagehide', () => this.putAway(), { signal })
    if (this.project) fileSaves.addEventListener(this.project.name, () => this.projectChanged(), { signal })
    const watch = setInterval(() => {
      saving.checkDisk(files.current)
      layout.arrange()
    }, DISK_CHECK_MS)
    signal.onabort = () => clearInterval(watch)
    void this.list?.load()
  }

  private projectChanged(): void {
    for (const file of this.files.all) this.saving.checkDisk(file)
    void this.list?.load()
    this.help?.recheck()
  }

  private shown(file: OpenFile, hasOldDraft: boolean): void {
    if (!this.uncover) this.appear()
    if (!file.state.readOnly) this.editing.set(file.path)
    if (hasOldDraft) this.saving.offerSaved(file)
    this.layout.showCode()
    forceLinting(this.files.view)
  }

  private updated(isEdit: boolean): void {
    const { note, saving } = this
    const isMended =
      note.tone === 'fault' && this.files.all.every(({ state }) => state.field(faultMark).size === 0)
    if (isEdit && (saving.isLeaving || isMended || note.tone === 'news' || note.tone === 'good')) {
      saving.isLeaving = false
      note.clear()
    }
    this.layout.updateTitle()
    if (!this.closed.signal.aborted) this.layout.arrange()
    this.list?.update()
    const { path, caveat } = this.files.current
    this.status.update((isScript(path) && this.help?.trouble) || caveat)
  }

  private attempt(work: () => unknown): void {
    void (async () => work())().catch((error) => this.note.say(messageOf(error)))
  }

  /** Returns whether the key means anything. */
  private press(key: string): boolean {
    const action = actionsOf(this).find((each) => each.key === key)
    if (action) this.attempt(action.run)
    return action !== undefined
  }

  private onKey(event: KeyboardEvent): void {
    if (!event.defaultPrevented && !event.isComposing && event.key && this.press(keyOf(event)))
      event.preventDefault()
  }

  private resume(): void {
    this.saving.isLeaving = false
    this.note.clear()
    this.files.view.focus()
  }

  /** Puts away what is in front: a tooltip, a question, and last the editor. */
  escape(): unknown {
    if (this.layout.hideTooltips()) return undefined
    return this.note.tone === 'question' ? this.resume() : this.saving.leave()
  }

  private putAway(): void {
    this.files.remember()
    this.help?.stop(this.closed.signal.aborted)
  }

  close(): void {
    if (this.closed.signal.aborted) return
    this.closed.abort()
    this.putAway()
    this.side.close()
    this.files.view.destroy()
    this.uncover?.()
    this.editing.set(undefined)
    active = undefined
  }
}

/** A name that ends in `:12` means line 12, unless there is a file of just that name. */
async function find(typed: string): Promise<{ place: Place; onDisk: EditableText }> {
  const place = parsePlace(typed)
  const whole = await readFile(typed, state.session.cwd)
  if (whole.stamp || place.line === undefined) return { place: { path: whole.path }, onDisk: whole }
  const onDisk = await readFile(place.path, state.session.cwd)
  return { place: { ...place, path: onDisk.path }, onDisk }
}

export async function edit(typed: string, screen: Screen, editing: StoredValue<string>): Promise<void> {
  const { place, onDisk } = await find(typed)
  active ??= new Editor(projectOf(place.path), screen, editing)
  const editor = active
  try {
    await editor.files.show(place, { onDisk })
  } finally {
    if (!editor.files.current) editor.close()
  }
}
