import { parse, stringify, TomlError } from 'smol-toml'
import { Problem } from '../base/problem'
import { fromJs } from '../values/convert'
import { describe } from '../values/print'
import { isRow, type Value } from '../values/value'
import { type Format, FormatProblem } from './format'

function refuseNil(value: Value, path: string): void {
  if (value === null)
    throw new Problem(
      `TOML has no nil, so ${path.slice(1)} cannot be written`,
      'Give it a value, or use JSON or YAML.',
    )
  if (Array.isArray(value) || isRow(value))
    for (const [key, item] of Object.entries(value)) refuseNil(item, `${path}.${key}`)
}

export const toml: Format = {
  read(text) {
    try {
      return fromJs(parse(text.replace(/\r\n?/g, '\n'), { integersAsBigInt: 'asNeeded' }))
    } catch (error) {
      if (!(error instanceof TomlError)) throw error
      throw new FormatProblem(
        'TOML',
        error.line,
        error.message.split('\n')[0]!.replace('Invalid TOML document: ', ''),
      )
    }
  },
  write(value) {
    if (!isRow(value))
      throw new Problem(
        `TOML holds a record, but got ${describe(value)}`,
        'Give it a name first: … | [items=_] | to toml',
      )
    refuseNil(value, '')
    return stringify(value)
  },
}
