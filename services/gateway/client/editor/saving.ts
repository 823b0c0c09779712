// Saving, changes on disk, and leaving with unsaved text.

import { messageOf } from '../../../../shared/base/problem'
import { Queue } from '../../../../shared/base/queue'
import type { EditableText } from '../../../../shared/text/editing'
import { type ApiError, api } from '../api'
import { button } from '../dom'
import type { Note } from './note'
import { docOf, type OpenFile, readFile } from './open-file'
import type { OpenFiles } from './open-files'

type Hooks = { saved(): void; resume(): void; close(): void }

const CONFLICT = 409

const nameOf = ({ path }: OpenFile): string => path.slice(path.lastIndexOf('/') + 1)

export class Saving {
  /** One at a time, so that a look at the disk never mistakes our own save for someone else's. */
  private readonly queue = new Queue()
  /** The question on leaving is open. */
  isLeaving = false

  constructor(
    private readonly files: OpenFiles,
    private readonly note: Note,
    private readonly hooks: Hooks,
  ) {}

  /** Saves every changed file, since a rename or a new import works only if all of its files are saved. */
  async save(overwritten?: OpenFile): Promise<void> {
    const { files, isLeaving } = this
    this.isLeaving = false
    await this.queue.run(async () => {
      const { current } = files
      const isWanted = (file: OpenFile): boolean =>
        file.isDirty || file === overwritten || (file === current && !file.saved.stamp)
      const saves = files.all
        .filter(isWanted)
        .map((file) => file.save(file === overwritten).catch((error: ApiError) => ({ file, error })))
      const failure = (await Promise.all(saves)).find((result) => result !== undefined)
      if (failure?.error.status === CONFLICT) this.warnOfChange(failure.file)
      else if (failure)
        this.note.say(
          `Not saved: ${failure.error.message.replace(/\.$/, '')}. Your text of ${nameOf(failure.file)} is kept here.`,
          'error',
        )
      else if (isLeaving && files.dirty.length === 0) this.hooks.close()
      else this.hooks.saved()
    })
  }

  private warnOfChange(file: OpenFile): void {
    this.isLeaving = false
    this.note.say(
      `${nameOf(file)} has changed on disk, so your text is not saved.`,
      'question',
      button('Go on', this.hooks.resume),
      button('Load it', () => this.reload(file)),
      button('Overwrite it', () => {
        this.hooks.resume()
        return this.save(file)
      }),
    )
  }

  offerSaved(file: OpenFile): void {
    this.note.say(
      'Your unsaved text is back.',
      'news',
      button('Use the saved file', () => this.reload(file)),
    )
  }

  private adopt(file: OpenFile, { text, stamp, caveat }: EditableText): void {
    file.caveat = caveat
    file.saved = { doc: docOf(text), stamp }
    this.files.revert(file)
  }

  private async reload(file: OpenFile): Promise<void> {
    try {
      this.adopt(file, await readFile(file.path))
      this.hooks.resume()
      this.note.say('Loaded. Undo brings your text back.')
    } catch (error) {
      this.note.say(messageOf(error), 'error')
    }
  }

  /** A file with nothing unsaved follows the disk, unless it was removed. */
  checkDisk(file: OpenFile): void {
    const look = async (): Promise<void> => {
      const { stamp } = await api<EditableText>('files/stamp', { query: { path: file.path } })
      if (stamp === file.saved.stamp || stamp === file.warnedOf) return
      const onDisk = await readFile(file.path)
      file.warnedOf = stamp
      if (!stamp) {
        file.saved = { doc: docOf(''), stamp }
        file.keepDraft()
        this.note.say(`${nameOf(file)} is no longer on disk. Saving puts it back.`, 'error')
      } else if (file.isDirty && onDisk.text !== file.state.doc.toString()) this.warnOfChange(file)
      else {
        this.adopt(file, onDisk)
        if (file === this.files.current)
          this.note.say(`${nameOf(file)} has changed on disk, and is loaded again.`)
      }
    }
    this.queue.run(look).catch(() => {})
  }

  async leave(): Promise<void> {
    await this.queue.finished()
    const { dirty } = this.files
    if (dirty.length === 0) return this.hooks.close()
    this.isLeaving = true
    this.note.say(
      `${dirty.map(nameOf).join(', ')} ${dirty.length > 1 ? 'are' : 'is'} not saved.`,
      'question',
      button('Go on', this.hooks.resume),
      button('Save and close', () => this.save()),
      button('Discard', () => {
        for (const file of this.files.dirty) this.files.revert(file)
        this.hooks.close()
      }),
    )
  }
}
