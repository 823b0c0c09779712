import { Problem } from '../../base/problem'
import type { Value } from '../../values/value'
import { query, withDatabase } from './connection'

const TOKEN = /'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[\s\S]*?(?:\*\/|$)|\w+|\S/g

/** Splits at semicolons, since SQLite would run the first statement and pass over the rest. */
function statementsIn(sql: string): string[] {
  const statements: string[] = []
  let words: string[] = []
  let from = 0
  for (const { 0: token, index } of `${sql}\n;`.matchAll(TOKEN)) {
    if (token.startsWith('--') || token.startsWith('/*')) continue
    if (words.length === 0) from = index
    const isInTrigger =
      token === ';' &&
      /^create (?:temp\w* )?trigger/.test(words.slice(0, 3).join(' ')) &&
      words.slice(-2).join('') !== ';end'
    if (token !== ';' || isInTrigger) words.push(token.toLowerCase())
    else if (words.length > 0) {
      statements.push(sql.slice(from, index))
      words = []
    }
  }
  return words.length > 0 ? [...statements, sql.slice(from)] : statements
}

/** Gives the last statement's table, or else how many rows were changed. */
export function runSql(path: string, sql: string, values: Value[], create: boolean): Promise<Value> {
  const statements = statementsIn(sql)
  if (statements.length === 0) throw new Problem('The query is empty')
  if (statements.length > 1 && values.length > 0)
    throw new Problem('Values can be given to only one statement at a time')
  // Several statements succeed or fail together, whether or not they say so themselves.
  const isWrapped =
    statements.length > 1 &&
    !statements.some((text) => /^(?:vacuum|attach|pragma journal_mode)\b/i.test(text))
  const wanted = isWrapped ? statements.filter((text) => !/^(?:begin|commit|end)\b/i.test(text)) : statements
  return withDatabase(path, create, (db) => {
    if (isWrapped) db.run('BEGIN IMMEDIATE')
    const rows = wanted.map((text) => query(db, text, values)).at(-1)
    if (isWrapped && db.inTransaction) db.run('COMMIT')
    if (db.inTransaction)
      throw new Problem(
        'A transaction cannot stay open from one sql to the next',
        'Give all of its statements at once, with ; between them.',
      )
    return rows ?? query(db, 'SELECT total_changes() AS changed')![0]!
  })
}
