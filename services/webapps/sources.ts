// Everything that an app's process was started from, so as to know when it is out of date.

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText } from '../../shared/base/decode'
import { stampOf } from '../../shared/base/files'
import { projectDir } from '../../shared/config/paths'
import { settingsFile } from '../../shared/config/settings'
import { environmentStamp } from '../../shared/projects/environment'
import { ImportGraph } from '../../shared/projects/imports'
import { entryOf, namesIn } from '../../shared/projects/projects'

export const jobFiles = (app: string): string[] =>
  namesIn(join(projectDir(app), 'jobs'))
    .filter((name) => /^[^.].*(?<!\.d|\.test)\.tsx?$/.test(name))
    .map((name) => join(projectDir(app), 'jobs', name))

/** The text of a literal that a file exports. It is read, and not run, so that the app can go on sleeping. */
export function exportedLiteral(file: string, name: string): string | undefined {
  const pattern = new RegExp(
    `^[ \\t]*export\\s+const\\s+${name}\\s*(?::\\s*\\w+\\s*)?=\\s*(?:(['"\`])(.*?)\\1|(\\w+))`,
    'm',
  )
  try {
    const found = pattern.exec(decodeText(readFileSync(file)))
    return found?.[2] ?? found?.[3]
  } catch {
    return undefined
  }
}

export class Sources {
  private readonly settings: string
  private readonly graphs: ImportGraph[]

  constructor(private readonly app: string) {
    this.settings = this.settingsNow()
    this.graphs = [entryOf(app), ...jobFiles(app)].flatMap((file) => (file ? new ImportGraph(file) : []))
  }

  private settingsNow(): string {
    const { app } = this
    const packages = ['package.json', 'bun.lock'].map((file) => stampOf(join(projectDir(app), file)))
    return [
      entryOf(app),
      ...jobFiles(app),
      ...packages,
      environmentStamp(app),
      stampOf(settingsFile().path),
    ].join()
  }

  hasChanged(): boolean {
    return this.settings !== this.settingsNow() || this.graphs.some((graph) => graph.hasChanged())
  }
}
