// Behind a wall, a place seems missing or read-only. This says that it was the wall, when an error shows it.

import { existsSync, realpathSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { isWithin } from '../../base/files'
import { config } from '../../config/config'
import { projectDir, projectState } from '../../config/paths'
import { quote } from '../../values/print'
import { wallOf } from '../wall'
import { hasWall } from './index'
import { exposedBy } from './places'

const DENIED = /EROFS|EACCES|read-only|permission denied/i
const MISSING = /ENOENT|no such file|cannot find module|could not resolve|can't open|cannot create/i
const PATH = /['"`‘]([^'"`’]*\/[^'"`’]*)['"`’]|: (\.{0,2}\/.*?)(?=: |$)|\s(\.{0,2}\/[^\s:]+)/

export function explainRefusal(project: string, text: string): string | undefined {
  const line = text.split('\n').find((each) => DENIED.test(each) || MISSING.test(each))
  const named = line && PATH.exec(line)?.slice(1).find(Boolean)
  if (!named || !hasWall(project) || !existsSync(projectDir(project))) return undefined
  const folder = realpathSync(projectDir(project))
  const path = resolve(folder, named)
  const { allow, links = {} } = wallOf(project)
  const allowed = allow.map((real) => links[real] ?? real)
  const isOwn = [folder, projectState(project, 'data'), ...allow, ...allowed].some((own) =>
    isWithin(path, own),
  )
  const place = [path, dirname(path)].find(existsSync)
  const isGuarded = DENIED.test(line) && ['bin', '.git'].some((name) => isWithin(path, `${folder}/${name}`))
  const isSimplyMissing =
    !DENIED.test(line) &&
    place !== path &&
    /^\/(?:usr|etc|bin|opt|tmp|proc|sys|dev)?(?:\/|$)/.test(place ?? '') &&
    !isWithin(path, config().dir)
  if (!place || (isOwn && !isGuarded) || isSimplyMissing) return undefined
  const refusal = `The wall keeps ${project} from ${path}.`
  if (exposedBy(realpathSync(place))) return `${refusal} It can write its own folder, its data and /tmp.`
  // allow= replaces the list, so the line keeps what is on it.
  const list =
    allowed.length > 0 ? `[${[...allowed, place].map((each) => quote(each)).join(' ')}]` : quote(place)
  return `${refusal} To let it through: wall ${project} allow=${list}`
}
