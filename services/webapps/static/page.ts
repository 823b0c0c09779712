// A top-level index.html is served with what it references. The rest of its folder is private.

import type { Site } from '../../../shared/projects/sites'
import type { AppLog } from '../log'
import { Cache, type Made } from './cache'
import { inWorker } from './worker'

const pages = new Cache<Set<string>>()

async function make(site: Site, log: AppLog): Promise<Made<Set<string>>> {
  const { files, inputs, notes } = await inWorker('references', { site })
  for (const note of notes) log.write('error', note)
  return { value: new Set(files), inputs, bytes: files.join().length }
}

/** The real paths of the files that may be served. Nothing if they cannot be told, and then the log says why. */
export const referencedFiles = (site: Site, log: AppLog): Promise<Set<string> | undefined> =>
  pages.get(
    site.folder,
    () => make(site, log),
    (fault) => log.write('error', `What index.html references cannot be read: ${fault}`),
  )
