// Write the pipe to a file, in the format that its extension names.
// Text is written as it is. The file changes only once the input is complete.

import { Problem } from '@/problem'
import type { Input, Path, ShapeDetails } from '@/shared/types'
import { lstatIfThere } from './lib/files/tree'
import { appendValue, writeValue } from './lib/files/write'

export const shape: ShapeDetails = {
  input: 'content',
  params: {
    force: { short: 'f', description: 'overwrite the file' },
    append: { short: 'a', description: 'add to its end' },
  },
  examples: [
    { code: '[[name=Ada age=36]] | save people.csv; cat people.csv', value: 'name,age\nAda,36\n' },
    {
      code: 'echo eggs | save -a list.txt; cat list.txt',
      files: { 'list.txt': 'milk' },
      value: 'milk\neggs',
    },
  ],
}

export default async function (content: Input, path: Path, force = false, append = false): Promise<void> {
  const existing = await lstatIfThere(path)
  if (existing && !force && !append)
    throw new Problem(`${path} exists already`, 'To overwrite it, add force=true. To add to it, append=true.')
  await (append && existing?.size ? appendValue(path, content) : writeValue(path, content))
}
