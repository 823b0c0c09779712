import { StoredFile } from '../base/files'
import { Problem } from '../base/problem'
import { statePath } from './paths'

type Settings = { timeZone?: string }

// Kept with the projects' state, which shrimp and webapps both mount. The dot keeps it from being a project's name.
export const settingsFile = (): StoredFile<Settings> =>
  new StoredFile(statePath('projects', 'settings.json'), 0o640)

const SYSTEM_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone

/** The zone that the owner's first browser reported, or that they chose with `timezone`. */
export const ownerTimeZone = async (): Promise<string> =>
  (await settingsFile().read())?.timeZone ?? SYSTEM_ZONE

export async function setTimeZone(name: string): Promise<string> {
  let timeZone: string
  try {
    timeZone = Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone
  } catch {
    throw new Problem(`"${name}" is not a time zone`, 'Use a name such as Europe/Oslo or America/New_York.')
  }
  await settingsFile().write({ ...(await settingsFile().read()), timeZone })
  return timeZone
}
