// The owner's password and tokens, as files. Gateways and `nose` share them, and keep no copy.

import { randomBytes, randomInt } from 'node:crypto'
import { statSync } from 'node:fs'
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises'
import { namesIn, StoredFile, stampOf } from '../base/files'
import { errorCode, Problem } from '../base/problem'
import { config } from '../config/config'
import { statePath } from '../config/paths'
import { digest, isUnlimited, removeNamedTokens } from './named-tokens'

export { digest }

const PASSWORD_LENGTH = { least: 8, most: 1000 }
/** One for each browser and program that has logged in. Past this the oldest is logged out. */
const MAX_TOKENS = 1000

const passwordFile = (): StoredFile<{ hash: string }> => new StoredFile(statePath('gateway', 'password.json'))
const tokensDir = (): string => statePath('gateway', 'tokens')
const codeFile = (): string => statePath('gateway', 'setup-code')
/** NOSE_PASSWORD as .env has it, where Compose has cut it at a `$`. The `init` container writes this. */
export const wholePasswordFile = (): string => statePath('gateway', 'whole-password')

export const passwordSetting = (): Promise<string | undefined> =>
  readFile(wholePasswordFile(), 'utf8').catch(() => config().password)

/** OWASP's Argon2id setting: 19 MB, which a Pi can spare. NFC makes accents hash alike from any keyboard. */
export const hashPassword = (password: string): Promise<string> =>
  Bun.password.hash(password.normalize('NFC'), { algorithm: 'argon2id', memoryCost: 19_456, timeCost: 2 })

export const matchesHash = (password: string, hash: string): Promise<boolean> =>
  Bun.password.verify(password.normalize('NFC'), hash)

/** It changes when the password does. */
export const passwordStamp = (): string => stampOf(passwordFile().path)

export const hasPassword = (): boolean => passwordStamp() !== ''

export async function isPassword(password: string): Promise<boolean> {
  const stored = await passwordFile().read()
  return stored !== undefined && matchesHash(password, stored.hash)
}

export function checkNewPassword(password: string): string {
  const { least, most } = PASSWORD_LENGTH
  if (password.length < least || password.length > most)
    throw new Problem(`A password needs ${least} to ${most} characters`)
  return password
}

/** Changing the password logs everyone out, and ends the named tokens too. */
export async function setPassword(password: string): Promise<void> {
  await mkdir(statePath('gateway'), { recursive: true, mode: 0o700 })
  const isChange = hasPassword()
  await passwordFile().write({ hash: await hashPassword(password) })
  await rm(codeFile(), { force: true })
  if (isChange) await Promise.all([rm(tokensDir(), { recursive: true, force: true }), removeNamedTokens()])
}

/** The code that the first visitor must know. It stays the same until a password is chosen. */
export async function setupCode(): Promise<string> {
  const group = (): string =>
    Array.from({ length: 4 }, () => 'ABCDEFGHJKMNPQRSTUVWXYZ23456789'[randomInt(31)]).join('')
  const kept = await readFile(codeFile(), 'utf8').catch(() => undefined)
  if (kept) return kept
  // `wx` lets only one of two gateways create it. An empty file, left by a power cut, is overwritten.
  await writeFile(codeFile(), `${group()}-${group()}`, { flag: kept === '' ? 'w' : 'wx', mode: 0o600 }).catch(
    (error) => {
      if (errorCode(error) !== 'EEXIST') throw error
    },
  )
  return setupCode()
}

// A token is valid while an empty file named by its hash exists.
const tokenFile = (token: string): string => `${tokensDir()}/${digest(token)}`

export async function issueToken(): Promise<string> {
  const token = randomBytes(32).toString('base64url')
  await mkdir(tokensDir(), { recursive: true, mode: 0o700 })
  await writeFile(tokenFile(token), '')
  const all = namesIn(tokensDir()).map((name) => `${tokensDir()}/${name}`)
  if (all.length > MAX_TOKENS)
    await rm(all.reduce((a, b) => (statSync(a).mtimeMs <= statSync(b).mtimeMs ? a : b)))
  return token
}

export const isToken = (token: string | undefined): token is string =>
  Boolean(token && isTokenDigest(digest(token)))

export const isTokenDigest = (hash: string): boolean =>
  /^[\da-f]{64}$/.test(hash) && (stampOf(`${tokensDir()}/${hash}`) !== '' || isUnlimited(hash))

export const revokeToken = (token: string): Promise<void> => rm(tokenFile(token), { force: true })

export const passwordToBackUp = async (): Promise<Record<string, string>> =>
  hasPassword() ? { 'gateway/password.json': await readFile(passwordFile().path, 'utf8') } : {}
