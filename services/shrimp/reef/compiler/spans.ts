// JavaScript has no goto. So a jump back becomes `continue` in a loop that starts at its target, and a jump
// forward becomes `break` from a block that ends at its target.

/** The instructions from `start` up to, but not including, `end`. */
export type Span = { isLoop: boolean; start: number; end: number }
export type Jump = { from: number; to: number }

/** Spans that nest, outermost first. Undefined if a jump enters the middle of a loop, which no block can do. */
export function spansFor(jumps: Jump[]): Span[] | undefined {
  const [loopEnds, blockStarts] = [new Map<number, number>(), new Map<number, number>()]
  for (const { from, to } of jumps) {
    if (to <= from) loopEnds.set(to, Math.max(loopEnds.get(to) ?? 0, from + 1))
    else blockStarts.set(to, Math.min(blockStarts.get(to) ?? from, from))
  }

  // A loop may end later than it needs to, and a block may start earlier. That is how overlaps are removed.
  const spans: Span[] = []
  for (const [start, end] of [...loopEnds].sort(([a], [b]) => b - a)) {
    const inner = spans.filter((loop) => loop.start < end)
    spans.push({ isLoop: true, start, end: Math.max(end, ...inner.map((loop) => loop.end)) })
  }
  for (const [end, start] of [...blockStarts].sort(([a], [b]) => a - b)) {
    if (spans.some((span) => start < span.start && span.start < end && end < span.end)) return undefined
    const crossed = spans.filter((span) => start < span.end && span.end < end)
    spans.push({ isLoop: false, start: Math.min(start, ...crossed.map((span) => span.start)), end })
  }
  return spans.sort((a, b) => a.start - b.start || b.end - a.end)
}
