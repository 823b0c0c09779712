// Whether one app is private, as its file says now.

import { readFileSync, statSync } from 'node:fs'
import { terminalUrl } from '../../../shared/config/config'
import { type Privacy, privacyFile } from '../../../shared/projects/privacy'
import { Password } from './password'

export class AppPrivacy {
  settings?: Privacy
  password?: Password
  private stamp = ''
  private readonly path: string

  constructor(app: string) {
    this.path = privacyFile(app).path
  }

  look(): void {
    try {
      const stats = statSync(this.path, { throwIfNoEntry: false })
      const stamp = stats ? `${stats.ino} ${stats.ctimeMs}` : ''
      if (stamp === this.stamp) return
      this.stamp = stamp
      const stored = stats && JSON.parse(readFileSync(this.path, 'utf8'))
      if (stats && (stored.version !== 1 || !Array.isArray(stored.except))) throw new Error('Unknown format')
      this.settings = stored
    } catch {
      // A file that cannot be read keeps the app private, for the owner alone.
      this.stamp = 'unreadable'
      this.settings = { except: [], terminal: terminalUrl() }
    }
    const hash = this.settings?.hash
    if (hash !== this.password?.hash) this.password = hash ? new Password(hash) : undefined
  }
}
