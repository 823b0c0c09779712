// Which apps are public. The tunnel service writes this file, and webapps reads it to open their listeners.

import { StoredFile } from '../base/files'
import { socketPath, statePath } from '../config/paths'

/** `state` is the `stateIdOf` the project, `hash` the password's, and `until` the moment at which the share lapses. */
export type Share = { app: string; state?: string; hash?: string; until?: string }

/** Each share is an ssh process, and no-account services limit connections. */
export const MAX_SHARES = 32

/** A share is `suspended` while its project is removed or has another name. */
export const sharesFile = (): StoredFile<{ shares: Share[]; suspended?: Share[] }> =>
  new StoredFile(statePath('shares', 'shares.json'), 0o640)

export const readShares = async (): Promise<Share[]> => (await sharesFile().read())?.shares ?? []

export const hasLapsed = ({ until }: Share): boolean => until !== undefined && Date.parse(until) <= Date.now()

/** Whether the project with this state is the one that was shared, and no later one of its name. */
export const isFor = (share: Share, state: string | undefined): boolean => (share.state ?? '') === state

/** Named by a hash, because the longest app names would overflow a socket's path. */
export const shareSocket = (app: string): string => socketPath('shares', Bun.hash(app).toString(36))

/** A share's listener answers this with the app's name, without asking for the share's password. */
export const SHARE_CHECK = '/.nose/share'
