// Takes files and folders from a drop or from the file picker, and uploads them one after another.

import { messageOf, Problem } from '../../../../shared/base/problem'
import { Queue } from '../../../../shared/base/queue'
import { CANCELLED } from '../../../../shared/protocol/messages'
import { quote } from '../../../../shared/values/print'
import { button, h } from '../dom'
import { Entry } from '../entry'
import type { Scrollback } from '../scrollback'
import { shortPath, state } from '../state'
import { dropped, picked, type Source } from './sources'
import { isCartridge, Upload } from './upload'

export class Uploads {
  private readonly queue = new Queue()
  private readonly unfinished = new Set<AbortController>()

  /** `run` resolves when its line has ended. */
  constructor(
    private readonly scrollback: Scrollback,
    private readonly run: (line: string) => Promise<void>,
  ) {
    const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false
    window.addEventListener('dragover', (event) => {
      if (hasFiles(event)) event.preventDefault()
      document.body.classList.toggle('dropping', hasFiles(event))
    })
    addEventListener('dragleave', () => document.body.classList.remove('dropping'))
    const onDrop = (event: DragEvent): void => {
      document.body.classList.remove('dropping')
      if (!hasFiles(event)) return
      // CodeMirror would otherwise insert the file's text into the prompt.
      event.preventDefault()
      event.stopPropagation()
      this.accept(dropped(event.dataTransfer!), state.session.cwd)
    }
    addEventListener('drop', onDrop, { capture: true })
  }

  /**
   * Opens the file picker. A browser allows that only just after a key or a tap, which a slow connection can
   * outlast, so there are buttons for it too.
   */
  pick(wantsFolder: boolean): void {
    const { cwd } = state.session
    const [files, folder] = [{ multiple: true }, { webkitdirectory: true }].map((kind) => {
      const input = h('input', { type: 'file', hidden: true, ...kind })
      input.onchange = () => {
        this.accept(picked([...input.files!]), cwd)
        input.value = ''
      }
      return input
    }) as [HTMLInputElement, HTMLInputElement]
    const choices = [
      button('Choose files', () => files.click()),
      button('Choose a folder', () => folder.click()),
    ]
    const element = h('div', { class: 'upload' }, `Upload to ${shortPath(cwd)}:`, ...choices, files, folder)
    this.scrollback.add(new Entry()).add([{ element, weight: 2 }])
    const wanted = wantsFolder ? folder : files
    wanted.click()
  }

  /** Returns whether anything was being uploaded. */
  cancel(): boolean {
    for (const batch of this.unfinished) batch.abort(new Problem(CANCELLED))
    return this.unfinished.size > 0
  }

  private accept(sources: Source[], cwd: string): void {
    const batch = new AbortController()
    this.unfinished.add(batch)
    void this.queue.run(async () => {
      for (const source of sources) if (!batch.signal.aborted) await this.upload(source, cwd, batch.signal)
      this.unfinished.delete(batch)
    })
  }

  private async upload(source: Source, cwd: string, signal: AbortSignal): Promise<void> {
    const entry = this.scrollback.add(new Entry(`(upload ${source.name})`))
    const upload = new Upload(entry, cwd, signal)
    const finish = (output: string | null): void => entry.finish({ status: 'ok', output })
    entry.setStatus('running')
    this.scrollback.follow()
    try {
      if (!(source instanceof File)) return finish(await upload.folder(source))
      if (!(await isCartridge(source).catch(() => false))) return finish(await upload.file(source))
      const path = await upload.cartridge(source)
      finish(null)
      // The next cartridge is stored at the same path, so it must wait for this one.
      await this.run(` unpack ${quote(path)} --confirm`)
    } catch (error) {
      entry.fail(messageOf(error))
    }
  }
}
