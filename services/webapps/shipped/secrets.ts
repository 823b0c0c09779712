import { readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { namesIn, StoredFile, stampOf } from '../../../shared/base/files'
import { Problem } from '../../../shared/base/problem'
import { secretsFile, type Variables } from '../../../shared/projects/environment'

const ENGINE_SECRETS = '/run/secrets'
/** In memory in every engine, so no secret reaches the container's disk. */
const IN_MEMORY = '/dev/shm/nose-secrets.json'

/**
 * Makes the engine's secrets the project's, so that they are kept out of logs and bundles as on a Pluto.
 * Each name in NOSE_NEEDS must be among them, or be a variable.
 */
export async function takeSecrets(app: string): Promise<void> {
  const secrets: Variables = {}
  for (const name of namesIn(ENGINE_SECRETS).filter((found) => stampOf(join(ENGINE_SECRETS, found))))
    secrets[name] = readFileSync(join(ENGINE_SECRETS, name), 'utf8')
  for (const name of process.env.NOSE_NEEDS?.split(' ').filter(Boolean) ?? []) {
    const value = secrets[name] ?? process.env[name]
    if (value === undefined)
      throw new Problem(
        `${app} needs ${name}: mount it at ${ENGINE_SECRETS}/${name}, or set it as a variable`,
      )
    secrets[name] = value
  }
  await new StoredFile(IN_MEMORY).write({ secrets })
  rmSync(secretsFile(app).path, { force: true })
  symlinkSync(IN_MEMORY, secretsFile(app).path)
}
