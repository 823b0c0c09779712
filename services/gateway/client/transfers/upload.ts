// Uploads one file or folder, with its progress and its questions in an entry of the scrollback.

import { messageOf, Problem } from '../../../../shared/base/problem'
import { formatSize, plural } from '../../../../shared/values/print'
import { api, token } from '../api'
import type { Entry } from '../entry'
import { shortPath } from '../state'
import type { Found } from './download'
import type { Folder } from './sources'

/** Detects a cartridge by its name, or by its `noSe` PNG chunk, which comes early because the picture is small. */
export async function isCartridge(file: File): Promise<boolean> {
  const start = new TextDecoder('latin1').decode(await file.slice(0, 100_000).arrayBuffer())
  return (
    /\.nose(?: ?\(\d+\))?\.\w+$/i.test(file.name) ||
    (start.startsWith('PNG', 1) && start.includes('noSe\x01'))
  )
}

export class Upload {
  private progress = { label: '', done: 0, total: 0 }

  constructor(
    private readonly entry: Entry,
    private readonly cwd: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Uses XMLHttpRequest, because fetch reports no upload progress. Returns the saved path. */
  private async put(route: string, query: Record<string, string>, file?: File): Promise<string> {
    const { signal, progress } = this
    signal.throwIfAborted()
    const request = new XMLHttpRequest()
    const abort = (): void => request.abort()
    request.open('PUT', `/api/files/${route}?${new URLSearchParams({ ...query, cwd: this.cwd })}`)
    request.setRequestHeader('authorization', `Bearer ${token()}`)
    request.responseType = 'json'
    request.upload.onprogress = ({ loaded }) =>
      this.entry.showProgress({ ...progress, done: progress.done + loaded })
    signal.addEventListener('abort', abort)
    request.send(file)
    await new Promise((done) => (request.onloadend = done))
    signal.removeEventListener('abort', abort)
    progress.done += file?.size ?? 0
    if (request.status === 200) return request.response.path
    signal.throwIfAborted()
    throw new Problem(request.response?.error ?? 'The upload was cut off')
  }

  private async agrees(question: string): Promise<boolean> {
    this.signal.throwIfAborted()
    const answer = await new Promise<string>((resolve, reject) => {
      this.signal.addEventListener('abort', () => reject(this.signal.reason))
      this.entry.ask(`${question} (y/n)`, false, resolve)
    })
    return /^y(?:es)?$/i.test(answer.trim())
  }

  private find(path: string): Promise<Found> {
    return api<Found>('files/stamp', { query: { path, cwd: this.cwd } })
  }

  /** Stores a cartridge outside the projects, and returns its path. */
  cartridge(file: File): Promise<string> {
    this.progress = { label: file.name, done: 0, total: file.size }
    return this.put('cartridge', {}, file)
  }

  async file(file: File): Promise<string> {
    const { stamp, isFolder } = await this.find(file.name)
    if (isFolder) throw new Problem(`There is a folder named ${file.name} here already`)
    if (stamp && !(await this.agrees(`${file.name} exists already. Replace it?`))) return 'Left as it was'
    this.progress = { label: file.name, done: 0, total: file.size }
    return `Saved ${shortPath(await this.put('file', { path: file.name, force: stamp && '1' }, file))}`
  }

  async folder({ name, items: read }: Folder): Promise<string> {
    const [{ path: place, stamp, isFolder }, items] = await Promise.all([this.find(name), read()])
    if (stamp) throw new Problem(`There is a file named ${name} here already`)
    const question = `${name}/ exists already. Add to it, and replace files of the same name?`
    if (isFolder && !(await this.agrees(question))) return 'Left as it was'
    const sizes = items.flatMap(({ file }) => file?.size ?? [])
    this.progress = { label: name, done: 0, total: sizes.reduce((sum, size) => sum + size, 0) }
    let saved = 0
    for (const { path, file } of items) {
      const query = { path, parents: '1', force: isFolder ? '1' : '' }
      await this.put(file ? 'file' : 'folder', query, file).catch((error) => {
        throw new Problem(
          `${messageOf(error)}, at ${path}. Saved ${saved} of ${plural(sizes.length, 'file')}.`,
        )
      })
      if (file) saved++
    }
    return `Saved ${shortPath(place)}/ (${plural(saved, 'file')}, ${formatSize(this.progress.total)})`
  }
}
