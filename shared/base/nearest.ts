/** The edit distance between two texts. Swapping two adjacent characters counts as one edit. */
function distance(a: string, b: string): number {
  let older: number[] = []
  let old = Array.from({ length: b.length + 1 }, (_, j) => j)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const changed = old[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1)
      row[j] = Math.min(old[j]! + 1, row[j - 1]! + 1, changed, swapped ? older[j - 2]! + 1 : Infinity)
    }
    older = old
    old = row
  }
  return old[b.length]!
}

/** Up to three of the names that `typed` could be a typo of, best first. */
export function nearest(typed: string, names: Iterable<string>): string[] {
  const wanted = typed.toLowerCase().slice(0, 100)
  const allowed = wanted.length < 6 ? 1 : 2
  const scored = [...new Set(names)].flatMap((name) => {
    const lower = name.toLowerCase()
    const edits = Math.abs(lower.length - wanted.length) > allowed ? Infinity : distance(wanted, lower)
    if (edits <= allowed) return [{ name, score: edits }]
    return wanted.length > 2 && lower.startsWith(wanted) ? [{ name, score: allowed + 1 }] : []
  })
  return scored
    .sort((a, b) => a.score - b.score)
    .slice(0, 3)
    .map(({ name }) => name)
}

export function didYouMean(typed: string, names: Iterable<string>): string | undefined {
  const found = nearest(typed, names)
  return found.length ? `Did you mean ${found.join(' or ')}?` : undefined
}
