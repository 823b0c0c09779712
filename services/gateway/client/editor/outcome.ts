// Says what a save did: the app is live, or here is the error.

import { messageOf } from '../../../../shared/base/problem'
import type { Outcome } from '../../../../shared/protocol/editor'
import { placesIn } from '../../../../shared/protocol/places'
import { api } from '../api'
import { state } from '../state'
import { setFault } from './fault-mark'
import type { Note } from './note'
import type { OpenFiles } from './open-files'
import { isOwnFile, type Project, projectOf } from './project'

type Hooks = {
  /** The errors that are marked in the file on show, once it has been checked. */
  errors(): Promise<{ from: number; message: string }[]>
  settled(): void
}

const HEADINGS = {
  stale: 'Saved, but not live: the old code goes on serving.',
  failed: 'Saved, but the app did not start.',
}

export class Outcomes {
  private saves = 0
  /** The app took the last save, and no error of it has been shown yet. */
  private isLive = false

  constructor(
    private readonly project: Project | undefined,
    private readonly files: OpenFiles,
    private readonly note: Note,
    private readonly hooks: Hooks,
  ) {}

  private async ask(): Promise<Outcome> {
    // A link in the log can lead to another project's file.
    const project = projectOf(this.files.current.path) ?? this.project
    if (!project) return { state: 'none' }
    return api<Outcome>('files/editor-outcome', { method: 'POST', query: { project: project.name } }).catch(
      (error) => ({ state: 'off', text: `It may not be live: ${messageOf(error)}` }),
    )
  }

  async tell(): Promise<void> {
    const { files, note } = this
    const save = ++this.saves
    // A question or an error that came meanwhile is newer than this news.
    const isLatest = (): boolean => save === this.saves && note.tone !== 'question' && note.tone !== 'error'
    const { path, state: saved } = files.current
    this.isLive = false
    for (const file of files.all) files.change(file, { effects: setFault.of(null) })
    note.say(state.apps.includes(this.project?.name ?? '') ? 'Saved. Starting…' : 'Saved')
    const [checked, outcome] = [this.hooks.errors(), await this.ask()]
    if (!isLatest()) return
    this.hooks.settled()
    if (outcome.state === 'stale' || outcome.state === 'failed')
      return this.showFault(HEADINGS[outcome.state], outcome.text ?? '')

    this.isLive = outcome.state === 'live'
    const heading = this.isLive ? 'Saved, and live' : 'Saved'
    const tone = outcome.text ? 'news' : 'good'
    note.say(outcome.text ? `${heading}. ${outcome.text}` : heading, tone)
    // A command or a page's script fails only when it is run, and a wrong type may never fail.
    const [error] = await checked
    if (error && isLatest() && note.tone === tone)
      note.say(
        `${heading}, with an error at ${path}:${saved.doc.lineAt(error.from).number}: ${error.message.split('\n')[0]}` +
          (outcome.text ? `\n${outcome.text}` : ''),
      )
  }

  /** For an error in the app's log, such as one that the preview's request has met. */
  appFailed(text: string): void {
    if (!this.isLive || this.note.tone === 'question' || !placesIn(text, state.session.NOSE_DIR).length)
      return
    this.isLive = false
    void this.showFault('Saved and live, but it logged an error.', text)
  }

  private async showFault(heading: string, text: string): Promise<void> {
    const { project } = this
    const places = placesIn(text, state.session.NOSE_DIR).filter(
      ({ path }) => project && isOwnFile(path, project),
    )
    // Python lists the innermost call last, and others first.
    const place = places.at(text.includes('Traceback') ? -1 : 0)
    if (!place) return this.note.say(`${heading}\n${text}`, 'error')
    const lines = text.split('\n')
    const message = lines.find((line) => /^\w*(?:error|exception):/i.test(line)) ?? lines[0]!
    // Indented lines and frames only repeat the place. What is left is advice.
    const advice = lines.slice(lines.indexOf(message) + 1).filter((line) => /^(?!at )\S/.test(line))
    this.note.say([heading, `${place.path}:${place.line} ${message}`, ...advice].join('\n'), 'fault')
    const file = await this.files.load(place.path).catch(() => undefined)
    if (file) this.files.change(file, { effects: setFault.of({ line: place.line, message }) })
  }
}
