import { parseAllDocuments, stringify } from 'yaml'
import { fromJs } from '../values/convert'
import { toText } from '../values/print'
import { type Format, FormatProblem } from './format'

export const yaml: Format = {
  read(text) {
    const documents = parseAllDocuments(text.replace(/\r\n?/g, '\n'), {
      intAsBigInt: true,
      merge: true,
      logLevel: 'error',
    })
    const values = documents.map((document) => {
      const [error] = document.errors
      if (error)
        throw new FormatProblem('YAML', error.linePos?.[0].line ?? 1, error.message.split(/ at line |\n/)[0]!)
      return fromJs(document.toJS({ mapAsMap: true }))
    })
    return values.length > 1 ? values : (values[0] ?? null)
  },
  write: (value) =>
    stringify(
      value,
      (_, item) => (item instanceof RegExp || typeof item === 'function' ? toText(item) : item),
      {
        aliasDuplicateObjects: false,
      },
    ),
}
