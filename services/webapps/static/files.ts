// From a path in a URL to a file of a site. Nothing outside the site's folder is found, even by a link.

import { realpathSync, type Stats, statSync } from 'node:fs'
import { relative } from 'node:path'
import { isFolder } from '../../../shared/base/files'
import { projectDir } from '../../../shared/config/paths'
import type { Site } from '../../../shared/projects/sites'

export type Encoding = 'br' | 'gzip'

/** `path` is the real one, with links followed. */
export type OnDisk = { path: string; stats: Stats }

export type Found = OnDisk & {
  /** Its path in the site, such as `/about.html`. */
  name: string
  /** What was added to the path that was asked for. */
  ending: string
  /** Set if it is kept only compressed. */
  encoding?: Encoding
}

export const SUFFIXES: [Encoding, string][] = [
  ['br', '.br'],
  ['gzip', '.gz'],
]

export const isHidden = (path: string): boolean =>
  /(?:^|\/)\./.test(path.replace(/^\/?\.well-known(?:\/|$)/, ''))

/** The dot folders that Nuxt, VitePress and VuePress build into. */
const DOT_OF_OUTPUT = /(?<=^|\/)\.(?=output\/public$|v(?:ite|ue)press\/dist$)/

const isRuleFile = (inSite: string): boolean => /^_(?:redirects|headers)(?:\.gz|\.br)?$/i.test(inSite)

/** Any file that really is in the site. pub/ itself may be a link to another folder of the project. */
export function fileIn(site: Site, name: string): (OnDisk & { inSite: string }) | undefined {
  try {
    const stats = statSync(site.folder + name, { throwIfNoEntry: false })
    if (!stats?.isFile()) return undefined
    const [project, root] = [realpathSync(projectDir(site.project)), realpathSync(site.folder)]
    const path = realpathSync(site.folder + name)
    const inSite = relative(root, path)
    const place = relative(project, root).replace(DOT_OF_OUTPUT, '')
    const isInProject = site.kind === 'page' || (place !== '' && !isHidden(place))
    return isInProject && !isHidden(inSite) ? { path, stats, inSite } : undefined
  } catch {
    return undefined
  }
}

export function publicFile(site: Site, name: string): OnDisk | undefined {
  const file = fileIn(site, name)
  return file && !isRuleFile(file.inSite) ? file : undefined
}

export function decodePath(pathname: string): string | undefined {
  try {
    return decodeURIComponent(pathname).replace(/\/{2,}/g, '/')
  } catch {
    return undefined
  }
}

const endingsFor = (name: string): string[] =>
  name.endsWith('/') ? ['index.html', 'index.md'] : ['', '.html', '.md', '/index.html', '/index.md']

export function findFile(site: Site, pathname: string): Found | undefined {
  const decoded = decodePath(pathname)
  if (decoded === undefined || isHidden(decoded)) return undefined
  // macOS writes é as two characters, and browsers send it as one.
  for (const spelling of new Set([decoded, decoded.normalize('NFC'), decoded.normalize('NFD')])) {
    // Most of an app's own routes end here, after one look at the disk.
    const folder = spelling.slice(0, spelling.lastIndexOf('/'))
    if (folder && !isFolder(site.folder + folder)) continue
    for (const ending of endingsFor(decoded)) {
      const file = publicFile(site, spelling + ending)
      if (file) return { ...file, name: spelling + ending, ending }
    }
  }
  const ending = decoded.endsWith('/') ? 'index.html' : ''
  if (!/\.\w+$/.test(decoded + ending)) return undefined
  for (const [encoding, suffix] of SUFFIXES) {
    const file = publicFile(site, decoded + ending + suffix)
    if (file) return { ...file, name: decoded + ending, ending, encoding }
  }
  return undefined
}
