// How a column's name finds its cells. Every built-in command that takes a column goes through these.

export { needColumns, noSuchColumn, pickColumns, withColumn } from '../values/columns'
export { columnsOf, partOf as cellOf } from '../values/value'
