// Compose reads NOSE_PASSWORD=abc$def in .env as abc and an unset variable, which leaves a short password.

import { readFile, rm } from 'node:fs/promises'
import { wholePasswordFile } from '../../shared/auth/login'
import { writeAtomic } from '../../shared/base/files'
import { parseDotEnv } from '../../shared/projects/environment'

/** The password as .env has it, if Compose `gave` only a part. `$$`, and variables that are set, stay as Compose read them. */
export function wholePassword(dotEnv: string, gave: string): string | undefined {
  const written = parseDotEnv(dotEnv).NOSE_PASSWORD ?? ''
  const pieces = written.split(/(\$\$|\$[A-Za-z_]\w*)/)
  const isVariable = (piece: string): boolean => /^\$[A-Za-z_]/.test(piece)
  const cut = pieces.map((piece) => (piece === '$$' ? '$' : isVariable(piece) ? '' : piece)).join('')
  return pieces.some(isVariable) && cut === gave ? written : undefined
}

/** Leaves it where the gateway looks. The folder gives the file the services' group. */
export async function keepWholePassword(dotEnvFile: string): Promise<void> {
  const dotEnv = await readFile(dotEnvFile, 'utf8').catch(() => '')
  const password = wholePassword(dotEnv, process.env.NOSE_PASSWORD ?? '')
  if (password) await writeAtomic(wholePasswordFile(), password, 0o640)
  else await rm(wholePasswordFile(), { force: true })
}
