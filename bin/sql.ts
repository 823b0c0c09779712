// Run SQL on the project's own SQLite database, or on a file. It is safe while an app has it open.
// Each ? in the query takes one of the values, which are never read as SQL.

import { data } from '@/pipe'
import { Problem } from '@/problem'
import { dataPath } from '@/project'
import type { Path, ShapeDetails, Value } from '@/shared/types'
import { namesIn } from '../shared/base/files'
import { runSql } from '../shared/formats/sqlite/statements'
import { isDatabaseName } from './lib/files/opened'

export const shape: ShapeDetails = {
  params: { file: { description: "a database other than the project's own" } },
  examples: [
    {
      code: `[[id=1 name=Ada]] | save people.db; sql 'select name from people where id = ?' 1 file=people.db`,
      value: [{ name: 'Ada' }],
    },
    {
      code: `sql 'create table if not exists notes (text, done)'; sql 'delete from notes where done = ?' true`,
    },
  ],
}

/** The database in the project's data folder, other than that of `@/state`. With none, data.db is made. */
function ownDatabase(): string {
  const names = namesIn(dataPath())
    .filter((name) => isDatabaseName(name) && name !== 'state.db')
    .sort()
  // One that only `sql` has made gives way to the app's, until something is stored in it.
  const used = names.filter((name) => name !== 'data.db' || Bun.file(dataPath(name)).size > 0)
  if (used.length <= 1) return dataPath(used[0] ?? 'data.db')
  throw new Problem(
    `This project has several databases: ${used.join(', ')}`,
    `Choose one, as in file=${dataPath(used[0]!)}`,
  )
}

export default async function (query: string, value: Value[] = [], file?: Path): Promise<unknown> {
  const mayCreate = file === undefined || /\bcreate\s/i.test(query)
  if (!mayCreate && !(await Bun.file(file).exists())) throw new Problem(`No such file or folder: ${file}`)
  return data(await runSql(file ?? ownDatabase(), query, value, mayCreate))
}
