// The page's script, style and font: built at start, and served from memory.

import { join } from 'node:path'
import type { Logger } from 'pino'
import { run } from '../../shared/base/run'
import type { Built } from './build'

export type Assets = {
  /** The address of the file built from this source name, such as `main.js`. */
  url(name: string): string
  serve(name: string, acceptEncoding?: string): Response | undefined
}

async function build(): Promise<Assets> {
  const { output, errors, code } = await run([
    process.execPath,
    '--no-env-file',
    join(import.meta.dir, 'build.ts'),
  ])
  if (code !== 0) throw new Error(`The terminal's page could not be built: ${errors}`)
  const files = new Map(
    (JSON.parse(output) as Built[]).map(({ name, type, gzip, isEntry }) => [
      name,
      { type, isEntry, gzip: Uint8Array.fromBase64(gzip) },
    ]),
  )
  return {
    url: (source) =>
      `/assets/${[...files].find(([name, { isEntry }]) => isEntry && name.replace(/-\w+(?=\.)/, '') === source)?.[0]}`,
    serve(name, acceptEncoding = ''): Response | undefined {
      const file = files.get(name)
      if (!file) return undefined
      const headers = {
        'content-type': file.type,
        'cache-control': 'public, max-age=31536000, immutable',
        vary: 'accept-encoding',
      }
      if (!acceptEncoding.includes('gzip')) return new Response(Bun.gunzipSync(file.gzip), { headers })
      return new Response(file.gzip, { headers: { ...headers, 'content-encoding': 'gzip' } })
    },
  }
}

/** Starts the build at once. Open tabs can reconnect while it runs. */
export function createAssets(log: Logger): () => Promise<Assets> {
  let building: Promise<Assets> | undefined
  const assets = (): Promise<Assets> => {
    building ??= build().catch((error) => {
      building = undefined
      throw error
    })
    return building
  }
  assets().catch((error) => log.error(error.message))
  return assets
}
