// A script declares its parameters in comments at its top, such as `#: times: number = 1  how often`.

import type { Param, ParamType } from '../protocol/shape'

const TYPES = 'string|number|boolean|path|list|record|regex|function|project|value'
const DECLARATION = new RegExp(
  String.raw`^\s*#:\s*(\p{Ll}[\p{Ll}\d-]*)(\?|\.\.\.|…)?(?:, -([a-zA-Z]))?:\s*(${TYPES}|[\w-]+(?:\|[\w-]+)+)(?![\w|])(?:\s*=\s*('[^']*'|"[^"]*"|\S+))?(?:\s+(.*))?$`,
  'u',
)

export const isDeclaration = (line: string): boolean => DECLARATION.test(line)

export function scriptParams(source: string): Param[] {
  const top = /^(?:\s*#.*)*/.exec(source)![0]
  return top.split(/\r\n?|\n/).flatMap((line): Param[] => {
    const [, name, mark, short, type = '', fallback, description] = DECLARATION.exec(line) ?? []
    if (name === undefined) return []
    const choices = type.includes('|') ? type.split('|') : undefined
    return [
      {
        name,
        types: [choices ? 'string' : (type as ParamType)],
        choices,
        optional: mark !== undefined || fallback !== undefined || type === 'boolean',
        default: fallback,
        many: mark && mark !== '?' ? 'array' : undefined,
        short,
        description: description?.trim() || undefined,
      },
    ]
  })
}
