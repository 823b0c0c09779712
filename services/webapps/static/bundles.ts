// TypeScript for the browser, bundled when it is first asked for and again when any input changes.

import { Problem } from '../../../shared/base/problem'
import { readSecrets, secretsFile } from '../../../shared/projects/environment'
import { secretIn } from '../../../shared/projects/leaks'
import type { Site } from '../../../shared/projects/sites'
import type { AppLog } from '../log'
import { Cache, type Made, stateOf } from './cache'
import type { Found } from './files'
import { shownPath } from './rules'
import type { Content } from './send'
import { inWorker } from './worker'

/** The script, under the empty name, and its map and pictures under theirs. */
type Bundle = Map<string, Content>

const bundles = new Cache<Bundle>()

async function make(site: Site, name: string, log: AppLog, gameAt?: string): Promise<Made<Bundle>> {
  const secretsPath = secretsFile(site.project).path
  const secretsState = stateOf(secretsPath)
  const secrets = await readSecrets(site.project)
  log.hide(Object.values(secrets))
  const { parts, inputs, notes } = await inWorker('bundle', { site, name, gameAt })
  for (const note of notes) log.write('error', `${shownPath(site, name)}: ${note}`)

  const bundle: Bundle = new Map()
  let bytes = 0
  for (const { name: part, type, base64 } of parts) {
    const data = Buffer.from(base64, 'base64')
    const secret = secretIn(data, secrets)
    if (secret) throw new Problem(`It would hold the value of the secret ${secret}`)
    bundle.set(part, { body: new Blob([data]), type, version: Bun.hash(data).toString(36), isFile: false })
    bytes += data.length
  }
  return { value: bundle, inputs: { ...inputs, [secretsPath]: secretsState }, bytes }
}

/** Nothing if it cannot be made, and then the log says why. */
export const bundleOf = (
  site: Site,
  { name }: Pick<Found, 'name'>,
  log: AppLog,
  gameAt?: string,
): Promise<Bundle | undefined> =>
  bundles.get(
    `${site.folder}${name}\0${gameAt ?? ''}`,
    () => make(site, name, log, gameAt),
    (fault) => log.write('error', `${shownPath(site, name)} cannot be bundled: ${fault}`),
  )
