import { equal } from '../../values/value'
import { isRelated } from '../edit/pairs'
import { withPlainLines } from '../edit/text'
import { type Format, FormatProblem, LAYOUT_LOST } from '../format'
import { checkRecord, parseToml, refuseNil, writeToml } from './values'

/** The library adds milliseconds to a time, which makes it no other time. */
const withoutMilliseconds = (value: unknown): never =>
  JSON.parse(
    JSON.stringify(value, (_, item) =>
      typeof item === 'bigint'
        ? String(item)
        : typeof item === 'string'
          ? item.replace(/(?<=:\d\d)\.000/, '').replace(/(?<=^\d{4}-\d\d-\d\d) /, 'T')
          : item,
    ),
  ) as never

export const toml: Format = {
  read(text, { tell }) {
    if (/^[^#"'\n]*= *[-+]?(?:inf|nan) *(?:#|$)/m.test(text))
      tell('read inf and nan as nil, since every number here is finite.')
    return parseToml(text.replace(/\r+\n?/g, '\n'))
  },
  write: writeToml,
  async update(source, value, { tell }) {
    const { editToml } = await import('./update')
    return withPlainLines(source, (text) => {
      const old = parseToml(text)
      if (!isRelated(old, value)) return undefined
      const edited = editToml(text, old, checkRecord(value))
      try {
        if (equal(withoutMilliseconds(parseToml(edited)), withoutMilliseconds(value))) return edited
      } catch (error) {
        if (!(error instanceof FormatProblem)) throw error
      }
      refuseNil(value)
      tell(LAYOUT_LOST)
      return undefined
    })
  },
}
