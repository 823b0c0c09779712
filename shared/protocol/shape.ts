// A command as data: what help, hints, argument checking and the reference page are made from.

export type ParamType =
  | 'string'
  | 'number'
  | 'boolean'
  | 'regex'
  | 'list'
  | 'record'
  | 'function'
  | 'path'
  | 'project'
  | 'command'
  | 'name'
  | 'text'
  | 'condition'
  | 'value'
  | 'untyped'

export type Param = {
  name: string
  types: ParamType[]
  choices?: string[]
  optional: boolean
  /** As written in the signature. */
  default?: string
  /** Takes any number of arguments: as one array, or spread as a `...rest`. */
  many?: 'array' | 'rest'
  short?: string
  description?: string
}

export type Example = {
  code: string
  /** Files that the example expects to find, by name. */
  files?: Record<string, string>
  /** The expected result, if it is always the same. The tests check it. */
  value?: unknown
}

export type Shape = {
  name: string
  type: 'server' | 'browser' | 'game'
  help: string
  usage: string
  params: Param[]
  /** The parameter that receives the pipe, which is not among `params`. */
  input?: { position: number; as: 'stream' | 'list' | 'text' | 'value' | 'any'; optional: boolean }
  /** Its arguments are for another program: they arrive as typed, after the pipe, and none is read as a flag. */
  verbatim?: true
  examples: Example[]
}

/** What a command's `export const shape` may say. It is read without running the file, so it must be plain data. */
export type ShapeDetails = {
  description?: string
  /** The name of the parameter that receives the pipe. */
  input?: string
  /** Passes the pipe and then every argument as typed, flags included. */
  verbatim?: boolean
  params?: Record<string, { short?: string; description?: string }>
  examples?: (Example | string)[]
}

export const isFlag = ({ types }: Param): boolean => types.length === 1 && types[0] === 'boolean'

export const takesCondition = (shape: Shape | undefined): boolean =>
  shape?.params[0]?.types[0] === 'condition'

export function typeLabel({ types, choices }: Param): string {
  return choices?.join('|') ?? types.map((type) => (type === 'untyped' ? 'string' : type)).join(' or ')
}

export function paramLabel(param: Param): string {
  const { name, optional, many } = param
  if (isFlag(param)) return `[--${name}]`
  if (many) return optional ? `[${name}…]` : `<${name}…>`
  return optional ? `[${name}${param.default ? `=${param.default}` : ''}]` : `<${name}>`
}

export const inHelpOrder = (params: Param[]): Param[] =>
  params.toSorted((a, b) => Number(isFlag(a)) - Number(isFlag(b)))

export const usageOf = (name: string, params: Param[]): string =>
  [name, ...inHelpOrder(params).map(paramLabel)].join(' ')
