// One script for the browser, with its imports, its styles and its source map.

import { readFileSync, realpathSync } from 'node:fs'
import { basename, join, relative } from 'node:path'
import { isWithin, namesIn } from '../../../../shared/base/files'
import { projectDir } from '../../../../shared/config/paths'
import { loopGuard } from '../../../../shared/games/guard-loops'
import type { Site } from '../../../../shared/projects/sites'
import { jsxSourceOf } from '../../../../shared/projects/tsconfig'
import type { Inputs } from '../cache'
import { Fence } from './fence'

type Part = { name: string; type: string; base64: string }

export type Bundled = { parts: Part[]; inputs: Inputs; notes: string[] }

const SETTINGS = /^(?:[jt]sconfig.*\.json|package\.json|bun\.lock|node_modules)$/
const ENVIRONMENT = { MODE: 'production', PROD: true, DEV: false, SSR: false, BASE_URL: '/' }
/** Bun gives `require.resolve` the file's whole path. */
const RESOLVED_FOLDER = /(?<=__require\.resolve\(")\/[^"]*\//g

const partOf = (name: string, type: string, content: string | Uint8Array): Part => ({
  name,
  type,
  base64: Buffer.from(content).toString('base64'),
})

const hidePlace = (path: string): string =>
  path.replace(/(?<=^|^\/\/ )\.\.\/.*\/(?=node_modules\/|shared\/)/, '')

/** One line, ahead of the code, so that the code finds its styles in place. A worker has no document. */
export const addStyles = (css: string): string =>
  `globalThis.document?.head.append(Object.assign(document.createElement("style"), { textContent: ${JSON.stringify(css)} }));\n`

/** `gameAt` is the address of a game, whose source is not public: so it gets no map, and loses its comments. */
export async function bundle(
  { site, name, gameAt }: { site: Site; name: string; gameAt?: string },
  fence = new Fence(site),
): Promise<Bundled> {
  const [project, entry] = [projectDir(site.project), site.folder + name]
  for (const file of ['', ...namesIn(project).filter((found) => SETTINGS.test(found))])
    fence.watch(join(project, file))
  fence.watch(entry)
  const source = readFileSync(entry, 'utf8')
  const folder = realpathSync(project)
  const guard = loopGuard((path) => (isWithin(path, folder) ? relative(folder, path) : undefined))
  const address = gameAt ?? name.split('/').map(encodeURIComponent).join('/')
  const { outputs } = await Bun.build({
    entrypoints: [entry],
    target: 'browser',
    sourcemap: 'external',
    publicPath: `${address}/`,
    plugins: gameAt || source.includes('@/shared/player') ? [fence, guard] : [fence],
    minify: { whitespace: gameAt !== undefined },
    jsx: { runtime: 'automatic', importSource: jsxSourceOf(project) ?? 'hono/jsx', development: false },
    env: 'disable',
    define: {
      'process.env.NODE_ENV': '"production"',
      'import.meta.env': JSON.stringify(ENVIRONMENT),
      // Bun would put in the file's place on this machine.
      __dirname: '"/"',
      __filename: '"/index.js"',
    },
    // A script that is no module keeps its functions, for `onclick` and for other scripts.
    treeShaking: /^\s*(?:import|export)\b/m.test(source),
    // A macro runs any code while bundling, and could put whatever it reads into the bundle.
    ...{ macros: false },
  })

  const script = outputs.find(({ kind }) => kind === 'entry-point')!
  const styles = outputs.find(({ path }) => path === script.path.replace(/\.js$/, '.css'))
  const map = await outputs.find(({ path }) => path === `${script.path}.map`)!.json()
  const first = styles ? addStyles(await styles.text()) : ''
  // Hono's files are named by the way from the project to NOSE Pluto, which is not for visitors to know.
  const code = (await script.text())
    .replace(/^#!/, '//')
    .replace(/^\/\/ \.\.\/.*\.[jt]s$/gm, hidePlace)
    .replace(RESOLVED_FOLDER, '')
  map.sources = map.sources.map(hidePlace)
  const parts = gameAt
    ? [partOf('', script.type, first + code)]
    : [
        partOf('', script.type, `${first}${code}//# sourceMappingURL=${address}/source.map\n`),
        partOf(
          'source.map',
          'application/json',
          JSON.stringify({
            ...map,
            sourceRoot: '../'.repeat(name.split('/').length - 1),
            mappings: (first && ';') + map.mappings,
          }),
        ),
      ]
  for (const asset of outputs.filter((output) => output.kind === 'asset' && output !== styles))
    parts.push(partOf(basename(asset.path), asset.type, new Uint8Array(await asset.arrayBuffer())))
  return { parts, inputs: fence.inputs, notes: [...fence.notes] }
}
