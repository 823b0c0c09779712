// Put an app behind your login, with its pub/ and WebSockets, on the LAN and through a share.
// Typed again, it keeps the password and the open paths, unless you give new ones.

import { rm } from 'node:fs/promises'
import { Problem } from '@/problem'
import type { Project, ShapeDetails } from '@/shared/types'
import { ask } from '@/terminal'
import { hashPassword } from '../shared/auth/login'
import { type OpenPort, portWarning } from '../shared/projects/apps'
import { plainPath, privacyFile } from '../shared/projects/privacy'
import { claimState } from '../shared/projects/project-state'
import { checkProject } from '../shared/projects/projects'
import { currentTask } from '../shared/shell/task'
import { currentProject } from './lib/current-project'
import { askService } from './lib/fleet'

export const shape: ShapeDetails = {
  params: {
    except: { description: 'paths that stay open, with all that is under them; [] for none' },
    password: { short: 'p', description: 'ask for a password that lets the household in; false removes it' },
    off: { description: 'open the app to everyone again' },
  },
  examples: ['mkproject inbox; private except=/webhook', 'mkproject journal; private; private --off'],
}

/** Time for the app to start, so that its ports can be seen. */
const WAIT_MS = 70_000

function openPath(typed: string): string {
  if (!typed || /[,\s]\//.test(typed))
    throw new Problem(`"${typed}" is not one path`, 'Give several as a list: except=[/hook /logo]')
  const path = plainPath(typed.replace(/^\/?/, '/').replace(/(?<=.)\/\*{0,2}$/, ''))
  if (path && !/[?*]/.test(typed.replace(/(?<=.)\/\*{1,2}$/, ''))) return path
  throw new Problem(
    `"${typed}" is not a plain path`,
    'Give one such as /webhook, which also opens all that is under it.',
  )
}

async function askForHash(): Promise<string> {
  const chosen = await ask('Password for the household:', { hidden: true })
  if (chosen === '') throw new Problem('The password is empty, so nothing was changed')
  return hashPassword(chosen)
}

export default async function (
  app?: Project,
  except?: string[],
  password?: boolean,
  off = false,
): Promise<string> {
  const name = checkProject(app ?? currentProject())
  claimState(name)
  const file = privacyFile(name)
  if (off) {
    await rm(file.path, { force: true })
    await askService('webapps', 'privacy', name).catch(() => {})
    return `${name} is open to everyone who can reach it`
  }

  const old = await file.read().catch(() => undefined)
  const paths = except?.map(openPath) ?? old?.except ?? []
  const hash = password ? await askForHash() : password === false ? undefined : old?.hash
  await file.write({ except: paths, hash, terminal: currentTask().session.origin })
  const ports = await askService<OpenPort[]>('webapps', 'privacy', name, WAIT_MS).catch(() => [])
  return [
    `${name} is private: only you can open it${hash ? ', and those who have its password' : ''}.`,
    paths.length > 0 && `Anyone can reach ${paths.join(', ')}.`,
    portWarning(ports),
  ]
    .filter(Boolean)
    .join('\n')
}
