import {
  cursorLineEnd,
  cursorLineStart,
  defaultKeymap,
  deleteGroupBackward,
  deleteToLineEnd,
  deleteToLineStart,
  historyKeymap,
  history as undoHistory,
} from '@codemirror/commands'
import { drawSelection, EditorView, type KeyBinding, keymap } from '@codemirror/view'
import { withoutSecrets } from '../../../../grammar/secrets'
import { h, NO_CORRECTIONS } from '../dom'
import { openQuestion } from '../question'
import { StoredValue } from '../storage'
import { ghostOf, ghostText } from './ghost'
import { History } from './history'
import { mistakeIn, namesChanged, shrimp } from './language'
import { Menu } from './menu'
import { openSearch } from './search'

export type Actions = {
  submit(line: string): void
  /** Returns whether anything was running. */
  cancel(): boolean
  clear(): void
  page(direction: 1 | -1): void
  typed(): void
}

/** The half-typed line, kept for a reload. */
const draft = new StoredValue<string>(sessionStorage, 'line')

/** A browser writes its storage to disk, so what stays out of the history stays out of there too. */
const keepDraft = (line: string): boolean =>
  draft.set(/^\S/.test(line) && withoutSecrets(line) === line ? line : undefined)

export class Prompt {
  readonly element: HTMLElement
  readonly view: EditorView
  private readonly history = new History()
  private readonly menu = new Menu(() => this.view)

  constructor(private readonly actions: Actions) {
    const doc = draft.get() ?? ''
    draft.set(undefined)
    // Not at each key: `echo hunter2 | sec` does not show yet what it will be.
    addEventListener('pagehide', () => keepDraft(this.text))
    document.addEventListener('visibilitychange', () => keepDraft(document.hidden ? this.text : ''))
    this.view = new EditorView({
      doc,
      selection: { anchor: doc.length },
      extensions: [
        shrimp,
        ghostText(this.history),
        undoHistory(),
        drawSelection(),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({
          ...NO_CORRECTIONS,
          'aria-label': 'Command line',
          enterkeyhint: 'go',
        }),
        // Windows reports AltGr as Ctrl with Alt, so a shortcut on those would take a character such as \.
        keymap.of([
          ...this.keys(),
          ...historyKeymap,
          ...defaultKeymap.filter(({ key }) => !/^Mod-Alt-.$/.test(key ?? '')),
        ]),
        EditorView.updateListener.of(({ docChanged, selectionSet, transactions }) => {
          if (docChanged) actions.typed()
          if (
            (docChanged || selectionSet) &&
            !transactions.some((change) => change.isUserEvent('input.complete'))
          )
            this.menu.close()
        }),
      ],
    })
    this.element = h(
      'div',
      { id: 'prompt' },
      h('div', { class: 'input' }, h('span', { class: 'mark', 'aria-hidden': 'true' }), this.view.dom),
      this.menu.element,
    )
  }

  private get text(): string {
    return this.view.state.doc.toString()
  }

  private keys(): KeyBinding[] {
    const { actions, menu } = this
    const always = (work: () => unknown) => (): boolean => {
      work()
      return true
    }
    return [
      { key: 'Enter', run: () => this.enter(), shift: always(() => this.insert('\n')) },
      // On an empty line Tab moves the focus on, so that a keyboard can leave the prompt.
      {
        key: 'Tab',
        run: () => this.text !== '' && (menu.step(1) || always(() => menu.open())()),
        shift: () => menu.step(-1),
      },
      { key: 'Escape', run: () => menu.close() },
      { key: 'ArrowUp', run: () => this.recall(1) },
      { key: 'ArrowDown', run: () => this.recall(-1) },
      ...['ArrowRight', 'End'].map((key) => ({ key, run: () => this.takeSuggestion() })),
      { key: 'PageUp', run: always(() => actions.page(-1)) },
      { key: 'PageDown', run: always(() => actions.page(1)) },
      { key: 'Ctrl-c', run: () => this.interrupt() },
      { key: 'Ctrl-l', run: always(actions.clear) },
      { key: 'Ctrl-r', run: always(() => this.search()) },
      { key: 'Ctrl-a', run: cursorLineStart, preventDefault: true },
      { key: 'Ctrl-e', run: cursorLineEnd, preventDefault: true },
      { key: 'Ctrl-u', run: deleteToLineStart, preventDefault: true },
      { key: 'Ctrl-k', run: deleteToLineEnd, preventDefault: true },
      { key: 'Alt-Backspace', run: deleteGroupBackward },
    ]
  }

  set(text: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.text.length, insert: text } })
    this.view.dispatch({ selection: { anchor: this.text.length } })
  }

  deselect(): void {
    this.view.dispatch({ selection: { anchor: this.view.state.selection.main.to } })
  }

  insert(text: string): void {
    this.view.dispatch(this.view.state.replaceSelection(text))
  }

  private enter(): boolean {
    const { text, view } = this
    if (view.composing) return false
    const mistake = mistakeIn(text)
    if (mistake?.incomplete) {
      const line = view.state.doc.lineAt(view.state.selection.main.head).text
      // Indent the new line, except inside an open string, where the spaces would become part of it.
      this.insert(
        `\n${mistake.message.includes('quote') ? '' : /^ */.exec(line)![0] + (/:\s*$/.test(line) ? '  ' : '')}`,
      )
      return true
    }
    this.history.add(text)
    this.set('')
    this.actions.submit(text)
    return true
  }

  /** With a selection, the key is left to the browser, which copies. */
  private interrupt(): boolean {
    if (!this.view.state.selection.main.empty || getSelection()?.toString()) return false
    if (!this.actions.cancel()) this.set('')
    this.history.add('')
    return true
  }

  private recall(by: 1 | -1): boolean {
    const { doc, selection } = this.view.state
    if (doc.lineAt(selection.main.head).number !== (by === 1 ? 1 : doc.lines)) return false
    const line = this.history.step(by, this.text)
    if (line !== undefined) this.set(line)
    return true
  }

  private takeSuggestion(): boolean {
    const { suggestion } = ghostOf(this.view.state, this.history)
    if (suggestion) this.insert(suggestion)
    return suggestion !== ''
  }

  private search(): void {
    const before = this.text
    openSearch(this.element, this.history, {
      preview: (line) => this.set(line),
      end: (how) => {
        if (how === 'cancel') this.set(before)
        if (how === 'run') this.enter()
        this.focus()
      },
    })
  }

  refresh(): void {
    this.view.dispatch({ effects: namesChanged.of(null) })
  }

  focus(): void {
    const target = openQuestion() ?? this.view
    target.focus()
  }
}
