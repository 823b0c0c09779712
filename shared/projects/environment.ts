// A project's environment variables: its .env file, and its secrets, which take precedence.

import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { decodeText } from '../base/decode'
import { StoredFile, stampOf } from '../base/files'
import { ifMissing } from '../base/problem'
import { projectDir, projectState } from '../config/paths'

export type Variables = Record<string, string>

export const secretsFile = (project: string): StoredFile<{ secrets: Variables }> =>
  new StoredFile(projectState(project, 'secrets.json'))
const dotEnvFile = (project: string): string => join(projectDir(project), '.env')

const ENTRY =
  /^[ \t]*(?:export[ \t]+)?([A-Za-z_][\w.-]*)[ \t]*[=:][ \t]*(?:(?:"((?:\\[\s\S]|[^"\\])*)"|'([^']*)'|`([^`]*)`|“(.*)”|‘(.*)’)[ \t]*(?:#.*)?$|(.*))/gm
const ESCAPES: Variables = { n: '\n', r: '\r', t: '\t' }

/** Reads .env text. A `$` is literal, whereas Bun's own loader would expand it and so cut the value. */
export function parseDotEnv(text: string): Variables {
  const entries = [...text.replace(/\r\n?/g, '\n').matchAll(ENTRY)].map((found) => {
    const [, name, double, ...others] = found
    const bare = others.pop()
    const quoted =
      double?.replace(/\\([nrt"\\$])/g, (_, char) => ESCAPES[char] ?? char) ??
      others.find((value) => value !== undefined)
    const isComment = bare?.startsWith('#') && /[=:][ \t]+#/.test(found[0])
    return [name, quoted ?? (isComment ? '' : bare!.replace(/\s+#.*/, '').trim())]
  })
  return Object.fromEntries(entries)
}

export const readSecrets = async (project: string): Promise<Variables> =>
  (await secretsFile(project).read())?.secrets ?? {}

export async function projectEnvironment(project: string): Promise<Variables> {
  const dotEnv = stampOf(dotEnvFile(project)) && (await readFile(dotEnvFile(project)).catch(ifMissing))
  return { ...(dotEnv && parseDotEnv(decodeText(dotEnv))), ...(await readSecrets(project)) }
}

export const environmentStamp = (project: string): string =>
  `${stampOf(dotEnvFile(project))} ${stampOf(secretsFile(project).path)}`
