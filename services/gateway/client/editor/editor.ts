// The full-screen editor.

import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands'
import { bracketMatching, indentOnInput, syntaxHighlighting } from '@codemirror/language'
import { openSearchPanel, search, searchKeymap } from '@codemirror/search'
import { EditorState, type Extension } from '@codemirror/state'
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view'
import type { EditableText } from '../../../../shared/text/editing'
import { type ApiError, api } from '../api'
import { button, h, NO_CORRECTIONS } from '../dom'
import { highlighters } from '../prompt/language'
import type { Screen } from '../screen'
import { shortPath, state } from '../state'
import { StoredValue } from '../storage'
import { languageOf } from './languages'

const DISK_CHECK_MS = 2000

class Editor {
  private readonly view: EditorView
  private readonly title = h('b')
  private readonly note = h('div', { class: 'note', role: 'alert' })
  /** Unsaved text, with the stamp of the file that it was made from. */
  private readonly draft: StoredValue<EditableText>
  private readonly uncover: () => void
  private readonly watch = setInterval(() => void this.checkDisk().catch(() => {}), DISK_CHECK_MS)
  private isDraftKept = true
  private isSaving = false
  private warnedOf?: string

  constructor(
    private readonly path: string,
    private saved: EditableText,
    language: Extension,
    screen: Screen,
    private readonly onClose: () => void,
  ) {
    this.draft = new StoredValue(localStorage, `draft ${path}`)
    const kept = this.draft.get()
    const draft = kept?.text === saved.text ? undefined : kept
    this.view = new EditorView({ doc: (draft ?? saved).text, extensions: [language, this.extensions()] })
    this.saved = { text: saved.text, stamp: (draft ?? saved).stamp }
    const bar = h(
      'div',
      { class: 'bar' },
      this.title,
      button('^F Find', () => openSearchPanel(this.view), 'Find'),
      button('^S Save', () => this.save(), 'Save'),
      button('Esc Close', () => this.leave(), 'Close'),
    )
    this.uncover = screen.cover(
      h(
        'section',
        {
          class: 'overlay editor',
          'aria-label': 'Editor',
          onkeydown: (event: KeyboardEvent) => this.onKey(event),
        },
        this.view.dom,
        this.note,
        bar,
      ),
    )
    addEventListener('beforeunload', this.warnBeforeUnload)
    this.changed()
    if (draft)
      this.say(
        'Your unsaved text is back.',
        button('Use the saved file', () => this.reload()),
      )
    this.view.focus()
  }

  private extensions(): Extension {
    return [
      // Split on \n only, so that a stray \r stays in the text and is saved unchanged.
      EditorState.lineSeparator.of('\n'),
      EditorView.clipboardInputFilter.of((text) => text.replace(/\r\n?/g, '\n')),
      EditorView.contentAttributes.of({ ...NO_CORRECTIONS, 'aria-label': this.path }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.changed()),
      EditorView.darkTheme.of(true),
      EditorView.lineWrapping,
      highlighters.map((highlighter) => syntaxHighlighting(highlighter)),
      [
        lineNumbers(),
        history(),
        drawSelection(),
        highlightActiveLine(),
        highlightSpecialChars(),
        bracketMatching(),
        indentOnInput(),
        search(),
      ],
      keymap.of([...searchKeymap, ...historyKeymap, ...defaultKeymap, indentWithTab]),
    ]
  }

  private get text(): string {
    return this.view.state.doc.toString()
  }

  private get isDirty(): boolean {
    return this.text !== this.saved.text
  }

  private readonly warnBeforeUnload = (event: Event): unknown => !this.isDraftKept && event.preventDefault()

  private changed(): void {
    const { isDirty, text } = this
    this.title.textContent = shortPath(this.path) + (isDirty ? ' *' : this.saved.stamp ? '' : ' (new)')
    this.isDraftKept = this.draft.set(isDirty ? { text, stamp: this.saved.stamp } : undefined)
    if (this.note.textContent === 'Saved') this.say('')
  }

  private say(text: string, ...choices: HTMLElement[]): void {
    this.note.replaceChildren(...(text ? [h('span', {}, text), ...choices] : []))
  }

  private onKey(event: KeyboardEvent): void {
    if (event.defaultPrevented || event.isComposing) return
    if (event.key === 's' && (event.ctrlKey || event.metaKey)) void this.save()
    else if (event.key !== 'Escape') return
    else if (this.note.contains(document.activeElement)) this.resume()
    else this.leave()
    event.preventDefault()
  }

  private resume(): void {
    this.say('')
    this.view.focus()
  }

  private warnOfChange(): void {
    this.say(
      'The file has changed on disk.',
      button('Overwrite it', () => this.save(true)),
      button('Load it', () => this.reload()),
    )
  }

  private async checkDisk(): Promise<void> {
    const before = this.saved
    const { stamp } = await api<EditableText>('files/stamp', { query: { path: this.path } })
    if (this.isSaving || before !== this.saved || stamp === before.stamp || stamp === this.warnedOf) return
    this.warnedOf = stamp
    this.warnOfChange()
  }

  private async reload(): Promise<void> {
    try {
      this.saved = await api<EditableText>('files/text', { query: { path: this.path } })
      this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert: this.saved.text } })
      this.resume()
    } catch (error) {
      this.say((error as Error).message)
    }
  }

  private async save(overwrites = false): Promise<boolean> {
    if (this.isSaving) return false
    const { text } = this
    this.isSaving = true
    try {
      const body = { text, stamp: overwrites ? undefined : this.saved.stamp }
      this.saved = {
        text,
        ...(await api<{ stamp: string }>('files/text', { method: 'PUT', query: { path: this.path }, body })),
      }
      this.changed()
      this.resume()
      this.say('Saved')
      return true
    } catch (error) {
      if ((error as ApiError).status !== 409)
        this.say(`Not saved: ${(error as Error).message}. Your text is kept here.`)
      else this.warnOfChange()
      this.note.querySelector('button')?.focus()
      return false
    } finally {
      this.isSaving = false
    }
  }

  private async leave(): Promise<void> {
    while (this.isSaving) await new Promise((resume) => setTimeout(resume, 20))
    if (!this.isDirty) return this.close()
    this.say(
      'It is not saved.',
      button('Save and close', async () => (await this.save()) && this.close()),
      button('Discard', () => this.close()),
      button('Go on', () => this.resume()),
    )
    this.note.querySelector('button')!.focus()
  }

  private close(): void {
    clearInterval(this.watch)
    removeEventListener('beforeunload', this.warnBeforeUnload)
    this.draft.set(undefined)
    this.view.destroy()
    this.uncover()
    this.onClose()
  }
}

export async function edit(typed: string, screen: Screen, open: StoredValue<string>): Promise<void> {
  const loading = api<EditableText & { path: string }>('files/text', {
    query: { path: typed, cwd: state.session.cwd },
  })
  const [{ path, ...saved }, language] = await Promise.all([loading, languageOf(typed)])
  open.set(path)
  new Editor(path, saved, language, screen, () => open.set(undefined))
}
