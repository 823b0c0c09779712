// Imports that apps written for other hosts have, and that Bun cannot resolve by itself.

import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Problem } from '../../../shared/base/problem'

function resolved(name: string, folder: string): string | undefined {
  try {
    return Bun.resolveSync(name, folder)
  } catch {
    return undefined
  }
}

/** `npm:name@version/path`, as Deno and Val Town write it, is that package if a fitting version is installed. */
function resolveNpm(specifier: string, folder: string): string {
  const [, name = specifier, range, rest = ''] =
    /^((?:@[^/]+\/)?[^/@]+)(?:@([^/]+))?(\/.*)?$/.exec(specifier) ?? []
  const path = resolved(name + rest, folder)
  const root = path?.slice(0, path.lastIndexOf(`/node_modules/${name}/`))
  const version = (): string =>
    JSON.parse(readFileSync(join(root!, 'node_modules', name, 'package.json'), 'utf8')).version
  if (path && (!range || range === 'latest' || Bun.semver.satisfies(version(), range))) return path
  throw new Problem(
    `npm:${specifier} is not installed${path ? `: there is only version ${version()}` : ''}`,
    `Add it with: install '${name}${range ? `@${range}` : ''}'`,
  )
}

export function addPackageRules(): void {
  Bun.plugin({
    name: 'nose',
    setup(build): void {
      build.onResolve({ filter: /./, namespace: 'npm' }, ({ path, importer }) => ({
        path: resolveNpm(path, dirname(importer)),
        namespace: 'file',
      }))
      // Hono 5 has no helpers for Bun. A project's own Hono 4 does.
      if (!resolved('hono/bun', process.cwd()))
        build.module('hono/bun', async () => ({ exports: await import('./hono-bun'), loader: 'object' }))
    },
  })
}
