// Uploads by drag and drop, and downloads for the `download` command.

import { Problem } from '../../../shared/base/problem'
import { quote } from '../../../shared/values/print'
import { ApiError, api, token } from './api'
import { h } from './dom'
import { Entry } from './entry'
import type { Scrollback } from './scrollback'
import { shortPath, state } from './state'

export async function download(path: string): Promise<void> {
  const found = await api<{ path: string; stamp: string }>('files/stamp', {
    query: { path, cwd: state.session.cwd },
  })
  if (!found.stamp) throw new Problem(`There is no such file: ${path}`)
  const { url } = await api<{ url: string }>('download', { method: 'POST', query: { path: found.path } })
  h('a', { href: url, download: true }).click()
}

/** Uploads with XMLHttpRequest, because fetch reports no upload progress. Returns the saved file's path. */
function put(route: string, query: Record<string, string>, file: File, entry: Entry): Promise<string> {
  const request = new XMLHttpRequest()
  request.open('PUT', `/api/files/${route}?${new URLSearchParams(query)}`)
  request.setRequestHeader('authorization', `Bearer ${token()}`)
  request.responseType = 'json'
  request.upload.onprogress = ({ loaded }) =>
    entry.showProgress({ label: file.name, done: loaded, total: file.size })
  request.send(file)
  return new Promise((resolve, reject) => {
    request.onloadend = () =>
      request.status === 200
        ? resolve(request.response.path)
        : reject(
            new ApiError(
              request.response?.error ?? 'The upload was cut off. A folder cannot be dropped, only files.',
              request.status,
            ),
          )
  })
}

/**
 * Detects a cartridge by its name, or by its `noSe` PNG chunk, which comes early because the picture is
 * small.
 */
async function isCartridge(file: File): Promise<boolean> {
  const start = new TextDecoder('latin1').decode(await file.slice(0, 100_000).arrayBuffer())
  return (
    /\.nose(?: ?\(\d+\))?\.\w+$/i.test(file.name) ||
    (start.startsWith('PNG', 1) && start.includes('noSe\x01'))
  )
}

async function upload(file: File, cwd: string, entry: Entry): Promise<string> {
  const query = { path: file.name, cwd }
  const { stamp } = await api<{ stamp: string }>('files/stamp', { query })
  const answer =
    stamp &&
    (await new Promise<string>((resolve) =>
      entry.ask(`${file.name} exists already. Replace it? (y/n)`, false, resolve),
    ))
  if (stamp && !/^y/i.test(answer)) return 'Left as it was'
  return `Saved ${shortPath(await put('file', stamp ? { ...query, force: '1' } : query, file, entry))}`
}

export function acceptDrops(scrollback: Scrollback, run: (line: string) => void): void {
  async function receive(file: File, cwd: string): Promise<void> {
    const entry = scrollback.add(new Entry(`(upload ${file.name})`))
    entry.setStatus('running')
    scrollback.follow()
    try {
      const cartridge =
        (await isCartridge(file).catch(() => false)) && (await put('cartridge', {}, file, entry))
      entry.finish({ status: 'ok', output: cartridge ? null : await upload(file, cwd, entry) })
      if (cartridge) run(` unpack ${quote(cartridge)} --confirm`)
    } catch (error) {
      entry.fail((error as Error).message)
    }
  }

  const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false
  window.addEventListener('dragover', (event) => {
    if (hasFiles(event)) event.preventDefault()
    document.body.classList.toggle('dropping', hasFiles(event))
  })
  addEventListener('dragleave', () => document.body.classList.remove('dropping'))
  const onDrop = async (event: DragEvent): Promise<void> => {
    document.body.classList.remove('dropping')
    if (!hasFiles(event)) return
    // CodeMirror would otherwise insert the file's text into the prompt.
    event.preventDefault()
    event.stopPropagation()
    const { cwd } = state.session
    for (const file of [...event.dataTransfer!.files]) await receive(file, cwd)
  }
  addEventListener('drop', onDrop, { capture: true })
}
