// Get a URL, parsed by its content type.

import { data } from '@/pipe'
import { Problem } from '@/problem'
import type { Path, ShapeDetails } from '@/shared/types'
import { writeAtomic } from '../shared/base/files'
import { download, readBody } from './lib/download'
import { lstatIfThere } from './lib/files/tree'

export const shape: ShapeDetails = {
  params: {
    output: { short: 'o', description: 'save the bytes to this new file instead' },
    timeout: { short: 't', description: 'seconds of silence before giving up' },
  },
  examples: [
    { code: 'fetch https://example.com/shop.json | get items | select name price | save prices.csv' },
    { code: 'fetch https://example.com/logo.png output=logo.png' },
  ],
}

export default async function (url: string, output?: Path, timeout = 30): Promise<unknown> {
  if (output && (await lstatIfThere(output)))
    throw new Problem(`${output} exists already`, 'Remove it first, or choose another name.')
  const response = await download(url, timeout)
  if (!output) return data(await readBody(response))
  return writeAtomic(output, async (file) => {
    for await (const chunk of response.chunks(Infinity)) await file.writeFile(chunk)
  })
}
