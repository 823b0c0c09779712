// A project's environment variables: its .env file, and its secrets, which take precedence.

import { join } from 'node:path'
import { decodeText } from '../base/decode'
import { StoredFile, stampOf } from '../base/files'
import { ifMissing } from '../base/problem'
import { projectDir, projectState } from '../config/paths'
import { boundsOf, readWithin } from './bounds'
import { isWalled } from './wall'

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

function readDotEnv(project: string): Variables {
  try {
    const file = dotEnvFile(project)
    return stampOf(file) ? parseDotEnv(decodeText(readWithin(file, boundsOf(project)))) : {}
  } catch (error) {
    return ifMissing(error) ?? {}
  }
}

export const projectEnvironment = async (project: string): Promise<Variables> => ({
  ...readDotEnv(project),
  ...(await readSecrets(project)),
})

/** These say where code and data are loaded from, or name a program to run. */
const STEERING =
  /^(?:(?:NOSE_|LD_|GIT_|BUN_|XDG_|GCONV_|OPENSSL_|SSH_ASKPASS|PYTHON|PERL5|npm_config_).*|NODE_(?:OPTIONS|PATH)|RUBY(?:OPT|LIB)|PATH|HOME|TMPDIR|SHELL|EDITOR|VISUAL|PAGER|(?:BASH_)?ENV)$/

/** These say where requests go, and which certificates are trusted. */
const ROUTING =
  /^(?:(?:https?|all)_proxy|NODE_(?:TLS_.*|EXTRA_CA_CERTS)|SSL(?:_CERT_.*|KEYLOGFILE)|CURL_.*|REQUESTS_CA_BUNDLE)$/i

/** Commands run outside the wall, so a .env that a walled app can write must not steer them. */
export async function commandEnvironment(project: string): Promise<Variables> {
  const dotEnv = Object.entries(readDotEnv(project)).filter(
    ([name]) => !(STEERING.test(name) || ROUTING.test(name)) || !isWalled(project),
  )
  return { ...Object.fromEntries(dotEnv), ...(await readSecrets(project)) }
}

export const environmentStamp = (project: string): string =>
  `${stampOf(dotEnvFile(project))} ${stampOf(secretsFile(project).path)}`
