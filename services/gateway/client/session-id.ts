// Each tab has its own session ID. Duplicating a tab copies its sessionStorage, so a Web Lock tells the copy
// from the original.

/** After a reload, the old page may hold the lock a moment longer. */
const RELEASE_MS = 500

function acquireLock(id: string): Promise<boolean> {
  return new Promise((resolve) => {
    const keep = (): Promise<never> => {
      resolve(true)
      return new Promise(() => {})
    }
    if (!navigator.locks) resolve(true)
    else
      navigator.locks
        .request(`session ${id}`, { signal: AbortSignal.timeout(RELEASE_MS) }, keep)
        .catch(() => resolve(false))
  })
}

export const randomId = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(10)), (byte) => byte.toString(16).padStart(2, '0')).join(
    '',
  )

export async function claimSession(): Promise<string> {
  const kept = sessionStorage.getItem('session')
  if (kept && (await acquireLock(kept))) return kept
  const id = randomId()
  sessionStorage.clear()
  sessionStorage.setItem('session', id)
  await acquireLock(id)
  return id
}
