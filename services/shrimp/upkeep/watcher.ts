// Watches the projects, folder by folder. Bun's recursive watch would use up the inotify limit on
// node_modules.

import { type FSWatcher, lstatSync, watch } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { isFolder, isWithin, namesIn } from '../../../shared/base/files'
import { config } from '../../../shared/config/config'
import { isProjectName } from '../../../shared/config/names'

/**
 * Under Linux's smallest default inotify limit. A project's top folder and its bin/ are watched even past
 * this.
 */
const MAX_WATCHED = 4000
const MAX_DEPTH = 8

export type OnChange = (project: string, pathInProject: string) => void

export class Watcher {
  private readonly watched = new Map<string, FSWatcher>()

  constructor(private readonly onChange: OnChange) {
    this.add(config().dir)
  }

  private wants(folder: string): boolean {
    const [project = '', ...inner] = relative(config().dir, folder).split(sep)
    if (project === '') return true
    if (!isProjectName(project) || !isFolder(folder)) return false
    if (inner.length === 0 || inner.join() === 'bin') return true
    const isSkipped =
      inner.some((name) => name === 'node_modules' || name.startsWith('.')) ||
      lstatSync(folder).isSymbolicLink()
    return !isSkipped && inner.length <= MAX_DEPTH && this.watched.size < MAX_WATCHED
  }

  private add(folder: string): void {
    try {
      if (this.watched.has(folder) || !this.wants(folder)) return
      const watcher = watch(folder, (event, name) => name && this.changed(join(folder, name), event))
      this.watched.set(
        folder,
        watcher.on('error', () => this.remove(folder)),
      )
    } catch {
      // It is gone again, or unreadable. Commands are looked up afresh at each line anyway.
      return
    }
    for (const name of namesIn(folder)) this.add(join(folder, name))
  }

  private remove(folder: string): void {
    for (const [path, watcher] of this.watched) {
      if (!isWithin(path, folder)) continue
      watcher.close()
      this.watched.delete(path)
    }
  }

  private changed(path: string, event: string): void {
    // It may be a new folder in the old one's place. The inode does not tell, since ext4 uses it again at once.
    if (event === 'rename' && this.watched.has(path)) this.remove(path)
    this.add(path)
    const [project = '', ...inner] = relative(config().dir, path).split(sep)
    if (isProjectName(project)) this.onChange(project, inner.join('/'))
  }

  close(): void {
    this.remove(config().dir)
  }
}
