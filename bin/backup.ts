// Make one archive of the projects, their data, secrets and versions, and the settings.
// It holds the secrets as they are, so keep it private. On a new machine, run: nose restore FILE

import { mkdir, realpath } from 'node:fs/promises'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { NOSE_DIR } from '@/config'
import { Problem } from '@/problem'
import type { Path, Row, ShapeDetails } from '@/shared/types'
import { isFolder, namesIn, writeAtomic } from '../shared/base/files'
import { BACKUP_END, BACKUP_HEADER, BACKUP_VERSION } from '../shared/config/backup-layout'
import { config } from '../shared/config/config'
import { projectDir, statePath } from '../shared/config/paths'
import { listProjects } from '../shared/projects/projects'
import { withUnits } from '../shared/values/marks'
import { Archive } from './lib/files/archive'
import { lstatIfThere } from './lib/files/tree'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = {
  params: {
    path: { description: 'a file or folder; by default, ~/_backups' },
    force: { short: 'f', description: 'overwrite the file' },
  },
  examples: ['backup', 'download (backup).path'],
}

const LEFT_OUT = /^(?:\.nose-\w+\.tmp|nose-backup-[\d-]+\.tar\.gz|nose-lock|.+\.nose-build)$/

async function chooseFile(path: string | undefined, force: boolean): Promise<string> {
  const place = resolve(path ?? join(NOSE_DIR, '_backups'))
  if (path === undefined) await mkdir(place, { recursive: true, mode: 0o700 })
  const name = `nose-backup-${new Date().toISOString().slice(0, -1).replace(/\D/g, '-')}.tar.gz`
  const file = isFolder(place) ? join(place, name) : place
  if (/^[^/.]+\/pub\//.test(relative(NOSE_DIR, file)))
    throw new Problem('A backup holds secrets, and what is in pub/ is served to anyone')
  if (!force && (await lstatIfThere(file)))
    throw new Problem(`${file} exists already`, 'To overwrite it, add force=true.')
  return join(await realpath(dirname(file)), basename(file))
}

export default async function (path?: Path, force = false): Promise<Row> {
  const file = await chooseFile(path, force)
  // shrimp cannot read these services' state folders, so it asks each for its files over the bus.
  const handedOver = await Promise.all(
    (['gateway', 'tunnel'] as const).map((service) => askService<Record<string, string>>(service, 'backup')),
  )
  const skip = (found: string): boolean =>
    found === file || found === config().state || LEFT_OUT.test(basename(found))
  const skipInState = (found: string): boolean =>
    skip(found) ||
    /^[^/]+\/(?:folder-id|log\.v1\.jsonl)[^/]*$|^[^/]+\/(?:last-good|cache)$/.test(
      relative(statePath('projects'), found),
    )
  let files = 0

  async function fill(archive: Archive): Promise<void> {
    await archive.addText(BACKUP_HEADER, JSON.stringify({ version: BACKUP_VERSION, created: new Date() }))
    for (const name of namesIn(NOSE_DIR).filter((found) => found !== '_backups')) {
      // A project may be a link to a folder elsewhere.
      await archive.addTree(
        `projects/${name}`,
        listProjects().includes(name) ? await realpath(projectDir(name)) : join(NOSE_DIR, name),
        skip,
      )
    }
    const state = [
      ...namesIn(statePath('projects')).map((name) => `projects/${name}`),
      'shrimp/games',
      'shrimp/history.v1.jsonl',
    ]
    for (const name of state) await archive.addTree(`state/${name}`, statePath(name), skipInState)
    for (const [name, text] of handedOver.flatMap(Object.entries))
      await archive.addText(`state/${name}`, text)
    await archive.addText(BACKUP_END, '')
    await archive.finish()
    files = archive.files
  }

  await writeAtomic(file, (output) => fill(new Archive(output, file)), 0o600)
  return withUnits({ path: file, files, size: Bun.file(file).size }, { size: 'bytes' })
}
