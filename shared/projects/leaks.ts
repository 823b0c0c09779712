import type { Variables } from './environment'

/** A shorter value turns up in code by chance. */
const MIN_SECRET = 8
/** Build tools put variables with these names into the page on purpose. */
const PUBLIC_NAME = /^(?:VITE|REACT_APP|VUE_APP|GATSBY|(?:[A-Z]+_)?PUBLIC)_/

/** The name of a secret whose value is in something that visitors are about to get. */
export function secretIn(content: Buffer, secrets: Variables): string | undefined {
  return Object.entries(secrets).find(
    ([name, value]) =>
      value.length >= MIN_SECRET &&
      !PUBLIC_NAME.test(name) &&
      (content.includes(value) || content.includes(JSON.stringify(value).slice(1, -1))),
  )?.[0]
}
