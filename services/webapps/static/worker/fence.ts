// What a bundle may import: the project's own code and packages, Hono, `@/shared/` and `@/problem`.

import { realpathSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { isWithin } from '../../../../shared/base/files'
import { INSTALL_DIR } from '../../../../shared/config/config'
import { projectDir } from '../../../../shared/config/paths'
import type { Site } from '../../../../shared/projects/sites'
import { referredPaths } from '../../../../shared/projects/tsconfig'
import { isPrivate } from '../../../../shared/projects/versions'
import { type Inputs, stateOf } from '../cache'
import { isHidden, publicFile } from '../files'

/** Whether a path in a project is kept from visitors even if a page or a script asks for it. */
export function isWithheld(path: string): boolean {
  if (path.startsWith('..')) return true
  // Installers keep packages in dot folders, such as node_modules/.bun.
  const own = path.replace(/^(?:.*\/)?node_modules\//, '')
  return isHidden(own) || isPrivate(own) || /\.(?:pem|key|p12|pfx)$/i.test(own)
}

function resolved(specifier: string, from: string): string | undefined {
  try {
    return Bun.resolveSync(specifier, from)
  } catch {
    return undefined
  }
}

export class Fence implements Bun.BunPlugin {
  readonly name = 'fence'
  readonly inputs: Inputs = {}
  readonly notes = new Set<string>()
  private readonly project: string
  private readonly aliasesOf: (specifier: string) => string[]
  /** Files of NOSE Pluto's own that were reached in an allowed way. */
  private readonly ours = new Set<string>()

  constructor(private readonly site: Site) {
    this.project = realpathSync(projectDir(site.project))
    this.aliasesOf = referredPaths(this.project)
  }

  watch(path: string): void {
    this.inputs[path] ??= stateOf(path)
  }

  private ourFile(specifier: string, from: string): Bun.OnResolveResult {
    const path = Bun.resolveSync(specifier, from)
    this.ours.add(path)
    return { path }
  }

  private resolve({ path, importer, kind }: Bun.OnResolveArgs): Bun.OnResolveResult | undefined {
    if (!importer) return undefined
    const from = dirname(importer)
    if (this.ours.has(importer)) return this.ourFile(path, from)
    if (/^bun(?::|$)/.test(path))
      throw new Error(`${path} runs on the server, so browser code cannot import it`)
    const isInStyle = kind === 'url-token' || kind === 'import-rule'
    // To a browser, / is the top of the site.
    if (path.startsWith('/')) {
      const file = kind === 'url-token' ? undefined : publicFile(this.site, path)
      return file ? { path: file.path } : { path, external: true }
    }
    if (path.startsWith('.')) this.watch(dirname(join(from, path)))
    if (isInStyle || /^(?:\.|[a-z]+:)/.test(path)) return undefined

    const own = resolved(path, from)
    if (own && isWithin(own, this.project)) return undefined
    const aliased = this.aliasesOf(path).flatMap((place) => resolved(place, from) ?? [])[0]
    if (aliased) return { path: aliased }
    if (/^hono(?:\/|$)/.test(path)) return this.ourFile(path, INSTALL_DIR)
    if (/^@\/(?:shared\/[\w-]+|problem)$/.test(path))
      return this.ourFile(`./shared/api/${path.slice(2)}`, INSTALL_DIR)
    if (path.startsWith('@/') && resolved(`./shared/api/${path.slice(2)}`, INSTALL_DIR))
      throw new Error(`${path} is for the server or the terminal, so a page's code cannot import it`)
    if (own || /^(?:@\/|[~#])/.test(path) || importer.includes('/node_modules/')) return undefined
    const name = /^(?:@[^/]+\/)?[^/]+/.exec(path)![0]
    this.notes.add(`${name} is left to the page's import map. If it has none, run: install ${name}`)
    return { path, external: true }
  }

  private admit(path: string): undefined {
    if (this.ours.has(path)) return
    const real = realpathSync(path)
    const inProject = relative(this.project, real)
    if (isWithheld(inProject))
      throw new Error(
        `${inProject} is ${isWithin(real, this.project) ? 'private' : 'outside the project'}, so browser code cannot import it`,
      )
    // Its folder too, since a new file beside it may be the one that an import now means.
    for (const input of [path, dirname(path)]) this.watch(input)
  }

  readonly setup = (build: Bun.PluginBuilder): void => {
    build.onResolve({ filter: /./ }, (args) => this.resolve(args))
    build.onLoad({ filter: /./, namespace: 'file' }, ({ path }) => this.admit(path))
  }
}
