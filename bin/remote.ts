// Show the lines to paste on a laptop, to clone a project with git or to push to it.
// A push to a name that has no project yet makes one.

import type { Project, ShapeDetails } from '@/shared/types'
import { isFolder } from '../shared/base/files'
import { config, terminalUrl } from '../shared/config/config'
import { checkProjectName, isLoopback } from '../shared/config/names'
import { projectDir } from '../shared/config/paths'
import { currentTask } from '../shared/shell/task'
import { currentProject } from './lib/current-project'

export const shape: ShapeDetails = { examples: ['remote', 'remote new-app'] }

function trusting(origin: string): string[] {
  const { hostname } = new URL(origin)
  return [
    `curl -fo ~/.nose-pluto.crt ${new URL(`http://${hostname}:${config().httpPort}/ca.crt`)}`,
    `git config --global http.${origin}/.sslCAInfo ~/.nose-pluto.crt`,
  ]
}

export default function (project?: Project): string {
  const name = checkProjectName(project ?? currentProject())
  const here = new URL(currentTask().session.origin)
  const isPlain = here.protocol === 'http:' && isLoopback(here.hostname)
  const { origin } = here
  const url = `${origin}/git/${name}.git`
  const once = ['# Once, so that git trusts this computer’s certificate:', ...trusting(origin)]
  const elsewhere = [
    `# From another computer, use ${terminalUrl()}/git/${name}.git, and trust its certificate first:`,
    ...trusting(terminalUrl()).map((line) => `#   ${line}`),
  ]
  const use = isFolder(projectDir(name))
    ? [
        [`# To get ${name}. After a commit, git push puts it live:`, `git clone -o pluto ${url}`],
        ['# Or in a repository that you have:', `git remote add pluto ${url}`],
      ]
    : [
        [
          `# In your repository, to make ${name} and put it live:`,
          `git remote add pluto ${url}`,
          'git push -u pluto HEAD',
        ],
      ]
  const login = ['# Give any user name, and your password, or a token from: token new laptop']
  return (isPlain ? [...use, login, elsewhere] : [once, ...use, login])
    .map((lines) => lines.join('\n'))
    .join('\n\n')
}
