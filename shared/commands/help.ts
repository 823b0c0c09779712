import { inHelpOrder, isFlag, type Param, type Shape, typeLabel } from '../protocol/shape'

export const summaryOf = ({ help }: Shape): string => help.split('\n')[0]!

export function spellings(param: Param): string {
  const long = isFlag(param) ? `--${param.name}` : param.name
  return [long, ...[...(param.short ?? '')].map((letter) => `-${letter}`)].join(', ')
}

export function paramHelp(param: Param): string {
  if (isFlag(param)) return param.description ?? ''
  const type = typeLabel(param) + (param.default ? `, default ${param.default}` : '')
  return param.description ? `${param.description} (${type})` : type
}

export function helpText(shape: Shape): string {
  const params = inHelpOrder(shape.params)
  const width = Math.max(...params.map((param) => spellings(param).length))
  return [
    shape.help,
    `Usage: ${shape.usage}`,
    params.map((param) => `  ${spellings(param).padEnd(width)}  ${paramHelp(param)}`.trimEnd()).join('\n'),
    shape.examples.length > 0 && ['Examples:', ...shape.examples.map(({ code }) => `  ${code}`)].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n')
}
