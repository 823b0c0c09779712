// What the first release had. These lists never grow: any built-in that is not here counts as newer, and
// compiler/newer-commands.ts keeps it from changing what older programs mean.

const setOf = (names: string): ReadonlySet<string> => new Set(names.trim().split(/\s+/))

export const FIRST_COMMANDS: ReadonlySet<string> = setOf(`
  append apps average backup breakout browse browser-session cat cd chart clear commands cp date downcase
  download each echo edit fetch first flatten from fullscreen games get grep group-by head help history
  install jobs join keys last length lines logout logs ls map max min mkdir mkproject mode mv number open
  pack platformer print project projects ps pwd range reduce ref relay reload replace restart reverse rm
  rollback save secret select services set share shares skip sleep snake sort split sum sys tail timezone
  to touch trim type undelete uniq unpack unset unshare upcase upgrade values vars versions where which`)

/** Those that work on lists and records, so that no program had a use for piping one bare word to them. */
export const FIRST_TABLE_COMMANDS: ReadonlySet<string> = setOf(`
  average chart each first flatten get grep group-by head join keys last length map max min reduce reverse
  select set skip sort sum tail to uniq values where`)
