import * as fc from 'fast-check'

/** Seeded and quick. FUZZ=100 makes each property run a hundred times as long, and SEED changes the cases. */
export const holds = (property, runs = 300) =>
  fc.assert(property, { seed: Number(process.env.SEED ?? 64), numRuns: runs * Number(process.env.FUZZ ?? 1) })

export const anyText = fc.oneof(
  fc.string(),
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.constantFrom(...'\'"\\$()[]=,;#\n\r\t -+@‘’“”0.e1') }),
)

/** Random text made of these words, mostly with spaces between them. */
export const soupOf = (words, maxLength = 14) =>
  fc
    .array(fc.tuple(fc.constantFrom(...words), fc.constantFrom(' ', ' ', ' ', '')), { maxLength })
    .map((parts) => parts.flat().join(''))
