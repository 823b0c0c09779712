import { Problem } from '../../../../shared/base/problem'
import { api } from '../api'
import { h } from '../dom'
import { state } from '../state'

/** What is at a path on the server. `stamp` is empty unless it is a file. */
export type Found = { path: string; stamp: string; isFolder: boolean }

export async function download(path: string): Promise<void> {
  const found = await api<Found>('files/stamp', { query: { path, cwd: state.session.cwd } })
  if (!found.stamp && !found.isFolder) throw new Problem(`There is no such file or folder: ${path}`)
  const { url } = await api<{ url: string }>('download', { method: 'POST', query: { path: found.path } })
  h('a', { href: url, download: true }).click()
}
