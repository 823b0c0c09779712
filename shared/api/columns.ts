// How a column's name finds its cells. Every built-in command that takes a column goes through these.

export { keysOf, mapRows, needColumns, noSuchColumn, pickColumns } from '../values/columns'
export { cellOf, renameColumn, withColumn, withoutColumn } from '../values/paths'
export { columnsOf } from '../values/value'
