// Run as a script: bundles the browser code, and prints the files as JSON. A separate process keeps the
// bundler's memory out of the gateway.

import { basename, join } from 'node:path'
import { INSTALL_DIR } from '../../shared/config/config'

export type Built = { name: string; type: string; gzip: string; isEntry: boolean }

const { outputs } = await Bun.build({
  entrypoints: [join(import.meta.dir, 'client/main.ts'), join(INSTALL_DIR, 'public/style.css')],
  target: 'browser',
  splitting: true,
  minify: true,
  naming: { entry: '[name]-[hash].[ext]', chunk: 'part-[hash].[ext]', asset: '[name]-[hash].[ext]' },
})

const built = await Promise.all(
  outputs.map(async (output): Promise<Built> => {
    const gzip = Bun.gzipSync(await output.arrayBuffer(), { level: 9 }).toBase64()
    return { name: basename(output.path), type: output.type, gzip, isEntry: output.kind !== 'chunk' }
  }),
)
await Bun.write(Bun.stdout, JSON.stringify(built))
