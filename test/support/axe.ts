import { readFileSync } from 'node:fs'

/** What axe-core finds on the page, as one line for each element at fault. Framed apps are not ours to check. */
export async function accessibilityFaults(page) {
  await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'))
  return page.evaluate(async () => {
    const rules = { 'label-content-name-mismatch': { enabled: true } }
    const { violations, inapplicable } = await window.axe.run({ iframes: false, rules })
    // If axe takes the page for invisible, it skips its rules and finds nothing.
    if (inapplicable.some(({ id }) => id === 'color-contrast')) return ['axe-core saw no text']
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 120)}`))
  })
}
