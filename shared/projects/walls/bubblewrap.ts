// The wall without containers: a view of the file system and the processes that holds only the app's own.
// Unlike Landlock, it also hides sockets, such as Docker's and the fleet's.

import { readlinkSync, realpathSync } from 'node:fs'
import { isWithin } from '../../base/files'
import type { Spawn } from '../user-code'
import type { Places } from './places'

/** These would act on bubblewrap itself, before the wall stands, and an app can write its own .env. */
const FOR_THE_LOADER = /^(?:LD_|GCONV_|GLIBC_|MALLOC_|LOCPATH$|NLSPATH$)/

/** A link inside a place that can be seen is there already, and bubblewrap would fail to make it again. */
function linksToMake({ system, readable, writable, allowed, links }: Places): string[] {
  const taken = [...system, ...readable, ...writable, ...allowed, '/proc', '/dev']
  return links.flatMap(([real, link]) => {
    if (taken.some((place) => isWithin(link, place) || isWithin(place, link))) return []
    taken.push(link)
    return ['--symlink', real, link]
  })
}

export function inBubblewrap({ command, cwd, env }: Spawn, places: Places): Spawn | undefined {
  const bwrap = Bun.which('bwrap', { PATH: process.env.PATH })
  if (!bwrap) return undefined
  const bind = (how: string, paths: string[]): string[] => paths.flatMap((path) => [how, path, path])
  const variables = Object.entries(env).filter(([, value]) => value !== undefined) as [string, string][]
  const [inner, outer] = [true, false].map((is) =>
    variables.filter(([name]) => FOR_THE_LOADER.test(name) === is),
  )
  const options = [
    ...['--unshare-all', '--share-net', '--die-with-parent', '--new-session', '--cap-drop', 'ALL'],
    ...places.system.flatMap((path) =>
      realpathSync(path) === path ? ['--ro-bind', path, path] : ['--symlink', readlinkSync(path), path],
    ),
    ...['--proc', '/proc', '--dev', '/dev', '--tmpfs', '/tmp'],
    ...places.hidden.flatMap((path) => ['--tmpfs', path]),
    ...bind('--ro-bind', places.readable),
    ...bind('--bind', places.writable),
    ...bind('--ro-bind', places.guarded),
    ...bind('--bind', places.allowed),
    ...linksToMake(places),
    // So that a write to a place that is not there fails, and does not seem to be kept.
    ...['/', ...places.hidden].flatMap((path) => ['--remount-ro', path]),
    ...inner!.flatMap(([name, value]) => ['--setenv', name, value]),
    ...['--chdir', cwd],
  ]
  return { command: [bwrap, ...options, '--', ...command], cwd: '/', env: Object.fromEntries(outer!) }
}
