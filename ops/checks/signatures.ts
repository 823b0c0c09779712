// Makes shared/commands/generated/signatures.json from the built-in commands. A test checks that it is up to date.

import { readFileSync } from 'node:fs'
import { decodeText } from '../../shared/base/decode'
import { allCommands } from '../../shared/commands/catalog'
import { keyOfSource } from '../../shared/commands/known-signatures'
import { readSignature } from '../../shared/commands/signature'

export function signaturesFile(): string {
  const lines = allCommands('root')
    .filter(({ isBuiltIn, file }) => isBuiltIn && !file.endsWith('.shrimp'))
    .map(({ file }) => {
      const [source, isJsx] = [decodeText(readFileSync(file)), file.endsWith('.tsx')]
      return `"${keyOfSource(source)}": ${JSON.stringify(readSignature(source, isJsx))}`
    })
  return `{\n${lines.join(',\n\n')}\n}\n`
}

if (import.meta.main) await Bun.write(process.argv[2]!, signaturesFile())
