// Follows every reference from a top-level index.html, to find the files that are public.

import { readFileSync, realpathSync } from 'node:fs'
import { dirname, extname, relative } from 'node:path'
import { decodeText } from '../../../../shared/base/decode'
import { isFolder } from '../../../../shared/base/files'
import type { Site } from '../../../../shared/projects/sites'
import { formatSize, plural } from '../../../../shared/values/print'
import { type Inputs, stateOf } from '../cache'
import { decodePath, type Found, findFile } from '../files'
import { isMarkdownPage, renderMarkdown } from '../markdown'
import { SOURCE } from '../route'
import { rulesOf } from '../rules'
import { bundle } from './bundle'
import { Fence, isWithheld } from './fence'
import { type Link, linksInCss, linksInHtml, linksInManifest, linksInScript } from './links'

/** Each request checks every file that was read, so a larger site belongs in pub/. */
export const PAGE_LIMITS = { files: 5000, bytesRead: 10_000_000 }

const ORIGIN = 'http://site.invalid'
/** Browsers and crawlers ask for these with no link. */
const IMPLIED = ['/', '/404.html', '/favicon.ico', '/robots.txt']

/** `page` is the address that a script's own requests start from. */
type Reference = Link & { base: URL; page: URL }

class Walk {
  readonly files = new Set<string>()
  readonly inputs: Inputs = {}
  readonly notes = new Set<string>()
  private readonly seen = new Set<string>()

  constructor(private readonly site: Site) {}

  watch(path: string): void {
    this.inputs[path] ??= stateOf(path)
  }

  private find(pathname: string): Found | undefined {
    const { site } = this
    // A file that is missing now shows up as a change in the nearest folder that exists.
    let folder = site.folder + (decodePath(pathname) ?? '')
    while (folder.length > site.folder.length && !isFolder(folder)) folder = dirname(folder)
    this.watch(folder)
    const found = findFile(site, pathname) ?? findFile(site, pathname.replace(/(?<=.)\/$/, ''))
    if (!found || !isWithheld(relative(realpathSync(site.folder), found.path))) return found
    this.notes.add(`${found.name.slice(1)} is referenced, but files of its kind are never served`)
    return undefined
  }

  private async bundled(name: string): Promise<string> {
    const fence = new Fence(this.site)
    // If it fails, the request for the script reports why.
    const made = await bundle({ site: this.site, name }, fence).catch(() => undefined)
    for (const [path, state] of Object.entries(fence.inputs)) this.inputs[path] ??= state
    return Buffer.from(made?.parts[0]?.base64 ?? '', 'base64').toString()
  }

  private async referencesIn(found: Found, url: URL, { page, isScript }: Reference): Promise<Reference[]> {
    const type = isMarkdownPage(found) ? '.html' : extname(found.name).toLowerCase()
    const isSource = SOURCE.test(type) && isScript
    const isManifest = /(?:\.webmanifest|manifest\.json|\.gltf)$/.test(found.name)
    if (found.encoding || !(isSource || isManifest || /^\.(?:html?|svg|css|m?js)$/.test(type))) return []
    this.watch(found.path)
    if (found.stats.size > PAGE_LIMITS.bytesRead) {
      this.notes.add(
        `${found.name.slice(1)} is over ${formatSize(PAGE_LIMITS.bytesRead)}, so what it references is not served`,
      )
      return []
    }
    const text = isSource
      ? await this.bundled(found.name)
      : isMarkdownPage(found)
        ? await (await renderMarkdown(found.path)).text()
        : decodeText(readFileSync(found.path))
    const from = (base: URL, links: Link[], within = page): Reference[] =>
      links.map((link) => ({ ...link, base, page: within }))
    if (isManifest) return from(url, linksInManifest(text))
    if (type === '.css') return from(url, linksInCss(text))
    if (isSource || type.endsWith('js')) {
      // An import starts from the script, and a fetch from its page.
      const links = linksInScript(text)
      return [...from(url, links), ...from(page, links)]
    }
    const { links, base = '' } = linksInHtml(text)
    const start = URL.parse(base, url.href) ?? url
    return from(start, links, start)
  }

  /** Gives what the referenced file references in turn. */
  async visit(reference: Reference): Promise<Reference[]> {
    const url = URL.parse(reference.to, reference.base.href)
    if (url?.origin !== ORIGIN) return []
    const pageFolder = /\.(?:m?[jt]s|[jt]sx)$/.test(url.pathname) && new URL('.', reference.page).pathname
    const key = [url.pathname, pageFolder, pageFolder && Boolean(reference.isScript)].join(' ')
    if (this.seen.has(key)) return []
    this.seen.add(key)
    const found = this.find(url.pathname)
    if (!found) return []
    if (this.files.size >= PAGE_LIMITS.files) {
      this.notes.add(
        `index.html leads to more than ${plural(PAGE_LIMITS.files, 'file')}, and the rest are not served. Move the site into pub/`,
      )
      return []
    }
    this.files.add(found.path)
    return this.referencesIn(
      found,
      new URL(found.name.split('/').map(encodeURIComponent).join('/'), ORIGIN),
      reference,
    )
  }
}

export async function references({
  site,
}: {
  site: Site
}): Promise<{ files: string[]; inputs: Inputs; notes: string[] }> {
  const walk = new Walk(site)
  walk.watch(`${site.folder}/_redirects`)
  const targets = rulesOf(site, () => {}).redirects.map(({ to }) => to)
  const top = new URL(ORIGIN)
  const queue: Reference[] = [...IMPLIED, ...targets].map((to) => ({ to, base: top, page: top }))
  // An array's iterator also visits what is added on the way.
  for (const reference of queue) for (const next of await walk.visit(reference)) queue.push(next)
  return { files: [...walk.files], inputs: walk.inputs, notes: [...walk.notes] }
}
