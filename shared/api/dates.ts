// Dates in the owner's time zone, as the `date` command reads, moves and writes them.

export { formatDate, readDate } from '../values/date-text'
export { isoOf, shift } from '../values/dates'
