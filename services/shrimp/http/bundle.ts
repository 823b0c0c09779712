// Run as a script: bundles one browser command or game, and prints the result as JSON. A separate process
// keeps the bundler's memory, and any macros in the code, out of the service.

import { isWithin } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { INSTALL_DIR } from '../../../shared/config/config'
import { loopGuard } from '../../../shared/games/guard-loops'
import { explainFault } from '../../../shared/projects/faults'
import { formatProblem } from '../../../shared/protocol/report'

export type Bundle = { code: string; map: string; project?: string } | { error: string }

const ASSET_TYPES = /\.(?:png|gif|jpe?g|webp|svg|wav|mp3|ogg)$/i

const plugin: Bun.BunPlugin = {
  name: 'nose',
  setup(build): void {
    build.onResolve({ filter: /^@\// }, ({ path }) => {
      if (!/^@\/(?:shared\/|browser$|problem$)/.test(path))
        throw new Problem(`${path} runs on the server, so a browser command or game cannot import it`)
      return { path: Bun.resolveSync(`../../../shared/api/${path.slice(2)}`, import.meta.dir) }
    })
    build.onResolve({ filter: /^hono(?:\/|$)/ }, ({ path }) => ({
      path: Bun.resolveSync(path, import.meta.dir),
    }))
    build.onLoad({ filter: ASSET_TYPES }, async ({ path }) => {
      const file = Bun.file(path)
      return {
        loader: 'js',
        contents: `export default "data:${file.type};base64,${(await file.bytes()).toBase64()}"`,
      }
    })
  },
}

const guard = loopGuard((path) => (isWithin(path, `${INSTALL_DIR}/shared`) ? undefined : path))

async function bundle(file: string, isGame: boolean): Promise<Bundle> {
  try {
    const jsx = { runtime: 'automatic', importSource: 'hono/jsx' } as const
    const { outputs } = await Bun.build({
      entrypoints: [file],
      target: 'browser',
      sourcemap: 'external',
      plugins: isGame ? [plugin, guard] : [plugin],
      jsx,
    })
    const text = (kind: string): Promise<string> => outputs.find((output) => output.kind === kind)!.text()
    return { code: await text('entry-point'), map: await text('sourcemap') }
  } catch (error) {
    return { error: formatProblem(explainFault(error)) }
  }
}

await Bun.write(Bun.stdout, JSON.stringify(await bundle(process.argv[2]!, process.argv[3] === 'game')))
