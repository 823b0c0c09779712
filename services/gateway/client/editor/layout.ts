// Where the editor's parts are, and which of them are in view.

import { closeCompletion } from '@codemirror/autocomplete'
import { h } from '../dom'
import { shortPath } from '../state'
import { StoredValue } from '../storage'
import type { FileList } from './file-list'
import { keyBar } from './key-bar'
import { isNarrow } from './look'
import type { OpenFiles } from './open-files'
import type { SidePanel } from './panes/side-panel'

type Panel = 'files' | 'side'
type Parts = { list?: FileList; side: SidePanel; note: HTMLElement; status: HTMLElement; picker: HTMLElement }

/** Until the owner chooses, a panel is shown if the window is at least this wide. */
const ROOM_FOR = { side: 900, files: 1100 }

const chosen = new StoredValue<Partial<Record<Panel, boolean>>>(localStorage, 'editor panels')

export class Layout {
  readonly element: HTMLElement
  private readonly title = h('h1')
  private readonly bar: HTMLElement
  private readonly toggles: Record<Panel, HTMLElement>
  /** In a narrow window, the panel that is shown instead of the code. */
  private front?: Panel

  /** `press` does what a key does. */
  constructor(
    private readonly files: OpenFiles,
    private readonly parts: Parts,
    press: (key: string) => void,
  ) {
    const tool = (name: string, key: string, kind?: string): HTMLElement =>
      h(
        'button',
        { type: 'button', class: kind, onclick: () => press(key) },
        h('kbd', {}, `${key.replace('Ctrl-', '^').replace('Escape', 'Esc')} `),
        name,
      )
    this.toggles = { files: tool('Files', 'Ctrl-B'), side: tool('Preview', 'Ctrl-J') }
    this.bar = h(
      'div',
      { class: 'bar' },
      this.title,
      parts.list && this.toggles.files,
      this.toggles.side,
      parts.list && tool('Open', 'Ctrl-P', 'wide'),
      tool('Find', 'Ctrl-F', 'wide'),
      tool('More', 'F1'),
      tool('Save', 'Ctrl-S'),
      tool('Close', 'Escape'),
    )
    this.element = h(
      'section',
      { class: 'overlay editor', 'aria-label': 'Editor', tabindex: '-1' },
      this.bar,
      h(
        'div',
        { class: 'panels' },
        parts.list?.element,
        h('div', { class: 'code' }, files.view.dom),
        parts.side.element,
      ),
      parts.note,
      parts.status,
      keyBar(files.view),
      parts.picker,
    )
  }

  private isShown(panel: Panel): boolean {
    return isNarrow() ? this.front === panel : (chosen.get()?.[panel] ?? innerWidth >= ROOM_FOR[panel])
  }

  toggle(panel: Panel): void {
    if (isNarrow()) this.front = this.front === panel ? undefined : panel
    else chosen.set({ ...chosen.get(), [panel]: !this.isShown(panel) })
    this.arrange()
    if (!this.front) this.files.view.focus()
  }

  show(panel: Panel): void {
    if (!this.isShown(panel)) this.toggle(panel)
  }

  focusCode(): void {
    this.showCode()
    this.files.view.focus()
  }

  showCode(): void {
    this.front = undefined
    this.arrange()
  }

  arrange(): void {
    const { list, side } = this.parts
    const { path } = this.files.current
    if (list) list.element.hidden = !this.isShown('files')
    side.update(path, this.isShown('side'))
    this.toggles.side.hidden = !side.hasPaneFor(path)
    for (const panel of ['files', 'side'] as const)
      this.toggles[panel].ariaPressed = String(this.isShown(panel))
  }

  updateTitle(): void {
    const { path, isDirty, saved, state } = this.files.current
    const mark = state.readOnly ? ' (read-only)' : isDirty ? ' *' : saved.stamp ? '' : ' (new)'
    this.title.replaceChildren(h('bdi', {}, shortPath(path) + mark))
  }

  /** Returns whether there were any. */
  hideTooltips(): boolean {
    const { view } = this.files
    const tooltips = view.dom.querySelectorAll<HTMLElement>('.cm-tooltip:not([hidden])')
    closeCompletion(view)
    // The signature's tooltip has no command that closes it.
    for (const tooltip of tooltips) tooltip.hidden = true
    return tooltips.length > 0
  }

  /** Tab indents, so this is the keyboard's way out of the code: to a question if there is one, else to the bar. */
  moveFocus(): void {
    const { view } = this.files
    if (!view.hasFocus) return view.focus()
    const target =
      this.parts.note.querySelector<HTMLElement>('button, a') ??
      this.bar.querySelector<HTMLElement>('button:not([hidden])')
    target?.focus()
  }
}
