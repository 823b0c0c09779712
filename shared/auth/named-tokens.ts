// The tokens that `token new` makes for scripts. Each is a file named by its hash, and the token itself is kept nowhere.

import { createHash } from 'node:crypto'
import { mkdir, rm } from 'node:fs/promises'
import { namesIn, StoredFile, stampOf } from '../base/files'
import { statePath } from '../config/paths'

/** With a `project`, it is good only for that project's git remote. */
export type NamedToken = { name: string; project?: string; created: string }

/** More than a household has scripts. */
export const MAX_NAMED_TOKENS = 200

const folder = (): string => statePath('gateway', 'named-tokens')

/** A limited token's file has another ending, so that no check for the owner's tokens can find it. */
const fileOf = (hash: string, isLimited: boolean): StoredFile<NamedToken> =>
  new StoredFile(`${folder()}/${hash}${isLimited ? '.git' : ''}.json`)

export const digest = (text: string): string => createHash('sha256').update(text).digest('hex')

export const isUnlimited = (hash: string): boolean => stampOf(fileOf(hash, false).path) !== ''

export const limitedToken = (token: string): Promise<NamedToken | undefined> =>
  fileOf(digest(token), true).read()

async function stored(): Promise<{ path: string; token: NamedToken }[]> {
  const paths = namesIn(folder()).flatMap((name) => (name.endsWith('.json') ? `${folder()}/${name}` : []))
  const read = await Promise.all(paths.map((path) => new StoredFile<NamedToken>(path).read()))
  return read.flatMap((token, i) => (token ? { path: paths[i]!, token } : []))
}

export const removeNamedTokens = (): Promise<void> => rm(folder(), { recursive: true, force: true })

/** What `token` asks of the gateway. Where two gateways run, both act, so each of these can be done twice. */
export const tokenMethods = {
  tokens: async (): Promise<NamedToken[]> => (await stored()).map(({ token }) => token),
  async addToken({ hash, ...token }: NamedToken & { hash: string }): Promise<void> {
    await mkdir(folder(), { recursive: true, mode: 0o700 })
    await fileOf(hash, token.project !== undefined).write(token)
  },
  async removeToken(name: string): Promise<void> {
    for (const { path, token } of await stored()) if (token.name === name) await rm(path, { force: true })
  },
}
