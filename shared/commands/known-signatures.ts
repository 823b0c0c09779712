// Loading the TypeScript parser takes 50 ms and 10 MB. So `bun run generate` reads the built-ins' signatures
// ahead of time. Each is found by a hash of its source, so a command that has changed since is parsed as usual.

import { readSignature, type Signature } from './signature'

export const keyOfSource = (source: string): string => Bun.hash(source).toString(36)

export function signatureFor(source: string, isJsx: boolean): Signature {
  const known: Record<string, Signature> = require('./generated/signatures.json')
  return known[keyOfSource(source)] ?? readSignature(source, isJsx)
}
