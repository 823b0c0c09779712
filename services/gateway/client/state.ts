// What this tab knows of its session and of the machine.

import type { Names } from '../../../grammar/parse'
import { adviceOnUrl, appUrl, deviceOf } from '../../../shared/config/names'
import type { SessionState, ShareStatus } from '../../../shared/protocol/messages'
import { type Shape, takesCondition } from '../../../shared/protocol/shape'

export const state = {
  session: {
    NOSE_DIR: '',
    project: '',
    cwd: '',
    mode: 'cinema',
    hostname: '',
    variables: [],
  } as SessionState,
  shapes: new Map<string, Shape>(),
  apps: [] as string[],
  shares: [] as ShareStatus[],
}

export const names = (): Names => ({
  commands: new Set(state.shapes.keys()),
  isVariable: (name) => state.session.variables.includes(name),
  takesCondition: (name) => takesCondition(state.shapes.get(name)),
})

export const urlOf = (app: string): string =>
  appUrl(app, location.origin, state.session.hostname, deviceOf(navigator.userAgent))

export const adviceOn = (app: string): string | undefined =>
  adviceOnUrl(urlOf(app), deviceOf(navigator.userAgent))

export function shortPath(path: string): string {
  const home = state.session.NOSE_DIR
  return home && `${path}/`.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path
}

/** Dispatches an event named after a project whenever one of its files is saved. */
export const fileSaves = new EventTarget()
