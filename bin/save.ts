// Write the pipe to a file, in the format that its extension names.
// Text is written as it is. The file changes only once the input is complete.
// Over the file that the data came from, only what has changed is written. A .db file gets a table.

import type { Input, Path, ShapeDetails } from '@/shared/types'
import { saveTo } from './lib/files/save'

export const shape: ShapeDetails = {
  input: 'content',
  params: {
    force: { short: 'f', description: 'overwrite the file' },
    append: { short: 'a', description: 'add to its end' },
    sheet: { description: 'the sheet to write in a spreadsheet' },
    table: { description: "the table to write in a database, if not the file's own name" },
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

export default function (
  content: Input,
  path: Path,
  force = false,
  append = false,
  sheet?: string,
  table?: string,
): Promise<void> {
  return saveTo(path, content, { force, append, sheet, table })
}
