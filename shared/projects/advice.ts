// Why a folder does not run, and what to do about it. The browser, `apps` and `projects` all show this.

import { join } from 'node:path'
import { isFolder, namesIn, stampOf } from '../base/files'
import { projectDir } from '../config/paths'
import { manifestIn } from './manifest'
import { needsBuild } from './sites'
import { readFileLine, startLineIn, unusedProcessesIn } from './start-line'
import { webappIn, webappOf } from './webapp'

const LOOKED_FOR =
  'Looked for index.ts or index.tsx, a web: line in Procfile, start or main in package.json, a file such as server.ts or src/index.js, index.html, and pub/.'

/** How servers in other languages are most often started. */
const PROCFILE_LINES = {
  'manage.py': 'python3 manage.py runserver $PORT',
  'app.py': 'python3 app.py',
  'main.py': 'python3 main.py',
  'server.py': 'python3 server.py',
  'config.ru': 'rackup -p $PORT',
  'index.php': 'php -S 127.0.0.1:$PORT',
  'go.mod': 'go run .',
}

/** Where other hosts look for a site. */
const SITE_FOLDERS = ['public', 'site', 'www', 'docs', 'static', 'dist', '_site']

const siteFolderIn = (folder: string): string | undefined =>
  SITE_FOLDERS.find((name) => stampOf(join(folder, name, 'index.html')))

/** For a folder that serves nothing. */
export function whyNoApp(project: string): string {
  const folder = projectDir(project)
  const manifest = manifestIn(folder)
  const inProject = (commands: string): string => `project ${project}; ${commands}`
  if (webappIn(project).start ?? webappIn(project).site)
    return `It is from before an upgrade, so it is not run or shown until you type: serve ${project}`
  if (manifest?.isBroken) return 'Its package.json cannot be read, because it is not valid JSON.'
  const install = manifest?.packages.length && !isFolder(join(folder, 'node_modules')) ? 'install; ' : ''
  if (needsBuild(project)) return `It has not been built yet. Type: ${inProject(`${install}build`)}`
  const line = startLineIn(folder)
  if (line) return `It is started with "${line}", but there is no ${readFileLine(line)?.file}.`
  const known = Object.entries(PROCFILE_LINES).find(([file]) => stampOf(join(folder, file)))
  const site = !known && !manifest?.scripts.build && siteFolderIn(folder)
  if (site) return `${LOOKED_FOR} To serve all that is in ${site}/, type: ${inProject(`mv ${site} pub`)}`
  const fix = known
    ? `Make a file named Procfile, with a line that starts a server on PORT, such as: web: ${known[1]}`
    : manifest?.scripts.build
      ? 'Its build made no index.html and no server that is known here, so add a start script to package.json.'
      : `Add one, for example with: ${inProject('edit index.tsx')}`
  return `${LOOKED_FOR} ${fix}`
}

const looksLikeCode = (name: string): boolean =>
  /^(?:package\.json|Procfile|go\.mod|Cargo\.toml|src)$|\.(?:html?|py|rb|ru|php|[cm]?js)$/.test(name)

function unusedProcesses(project: string): string | undefined {
  const types = unusedProcessesIn(projectDir(project))
  if (types.length === 0) return undefined
  const fix = types.includes('release')
    ? 'Put what must come first in the web: line, before an &&.'
    : 'Start a worker in the web: line, before an &, and put scheduled work in jobs/.'
  return `These lines of its Procfile are not run: ${types.join(', ')}. ${fix}`
}

/** What the owner should know of a project that seems meant to run, and does not, or not all of it. */
export function adviceFor(project: string): string | undefined {
  const { start, site } = webappOf(project)
  if (start) return unusedProcesses(project)
  const folder = projectDir(project)
  if (!site)
    return namesIn(folder).some(looksLikeCode) || siteFolderIn(folder) || webappIn(project).start
      ? whyNoApp(project)
      : undefined
  return (
    webappIn(project).start &&
    `Only its pub/ is served, as before an upgrade. To run its server too, type: serve ${project}`
  )
}
