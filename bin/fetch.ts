// Get a URL, parsed by its content type, or send it a request.

import { data } from '@/pipe'
import { Problem } from '@/problem'
import type { Path, Row, ShapeDetails, Value } from '@/shared/types'
import { writeAtomic } from '../shared/base/files'
import { download, readBody, requestOf } from './lib/download'
import { lstatIfThere } from './lib/files/tree'

export const shape: ShapeDetails = {
  params: {
    output: { short: 'o', description: 'save the bytes to this new file instead' },
    timeout: { short: 't', description: 'seconds of silence before giving up' },
    method: { short: 'X', description: 'GET, or POST if there is a body' },
    headers: { short: 'H', description: "a record, such as [Authorization='Bearer $token']" },
    body: { short: 'd', description: 'text as it is, and anything else as JSON' },
  },
  examples: [
    { code: 'fetch https://example.com/shop.json | get items | select name price | save prices.csv' },
    { code: 'fetch https://example.com/logo.png output=logo.png' },
    { code: '[item=tea count=2] | fetch https://example.com/orders body=_' },
  ],
}

export default async function (
  url: string,
  output?: Path,
  timeout = 30,
  method?: string,
  headers?: Row,
  body?: Value,
): Promise<unknown> {
  if (output && (await lstatIfThere(output)))
    throw new Problem(`${output} exists already`, 'Remove it first, or choose another name.')
  const response = await download(url, timeout, requestOf(method, headers, body))
  if (!output) return data(await readBody(response))
  return writeAtomic(output, async (file) => {
    for await (const chunk of response.chunks(Infinity)) await file.writeFile(chunk)
  })
}
