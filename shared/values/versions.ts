// 3.10 is a version after 3.9, or a price below it.

const TWO_PARTS = /^(\d+)\.(\d|[1-4]\d)$/

/**
 * Whether reading these texts as numbers may change a version. It is `sure` where the minor part runs past 9, as
 * in 3.9 and 3.10, or where two spellings would become one number.
 */
export function versionAmong(texts: Iterable<string>): { text: string; isSure: boolean } | undefined {
  const all = new Set<string>()
  for (const text of texts) {
    if (TWO_PARTS.test(text)) all.add(text)
    else if (!/^\d*$/.test(text)) return undefined
  }
  const round = [...all].filter((text) => /\.\d0$/.test(text))
  // Amounts that a program wrote all have as many decimals.
  if (round.length === 0 || ![...all].some((text) => /\.\d$/.test(text))) return undefined
  const sure = round.find(
    (text) =>
      all.has(text.slice(0, -1)) ||
      (text.endsWith('.10') && ['8', '9', '11'].some((minor) => all.has(text.slice(0, -2) + minor))),
  )
  return { text: sure ?? round[0]!, isSure: sure !== undefined }
}
