import type { NodePropSource } from '@lezer/common'
import { styleTags, tags } from '@lezer/highlight'

export const highlighting: NodePropSource = styleTags({
  Command: tags.function(tags.variableName),
  'Variable Underscore': tags.special(tags.variableName),
  'NamedArgPrefix FieldPath': tags.propertyName,
  'String StringFragment': tags.string,
  StringEscape: tags.escape,
  Regex: tags.regexp,
  Number: tags.number,
  'Boolean Nil': tags.atom,
  Keyword: tags.keyword,
  Operator: tags.operator,
  Comment: tags.lineComment,
})
