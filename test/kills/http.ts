// Requests whose failure is an outcome, and not an error.

import { run } from '../../shared/base/run'

/** A reply that broke, or never came, has the status 0. */
export const replyTo = (request) =>
  request
    .then(async (response) => ({ status: response.status, text: await response.text() }))
    .catch((error) => ({ status: 0, text: error.message }))

/** With no pool, since a client may repeat a request that an old connection lost. */
export const once = (options = {}) => ({ keepalive: false, signal: AbortSignal.timeout(30_000), ...options })

export const asOwner = (fleet) => ['-H', `authorization: Bearer ${fleet.token}`]

/** Gives curl's complaint, or nothing if it takes the transfer for whole. Unlike `fetch`, it can go slowly. */
export async function curl(...args) {
  const { code, errors } = await run(['curl', '-q', '-fsS', '--noproxy', '*', '--max-time', '60', ...args])
  return code === 0 ? undefined : errors || `curl ended with code ${code}`
}
