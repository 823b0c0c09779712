// Answers the pre-receive hook: deploys the push, and tells the pusher how it goes.

import { messageOf, Problem } from '../../../shared/base/problem'
import { config } from '../../../shared/config/config'
import { appUrl } from '../../../shared/config/names'
import type { Bus } from '../../../shared/fleet/bus'
import { adviceFor } from '../../../shared/projects/advice'
import { APP_START_MS } from '../../../shared/projects/apps'
import { deploy } from '../../../shared/projects/git/deploy'
import { BRANCHES, type Quarantine, Repository } from '../../../shared/projects/git/repository'
import { isApp } from '../../../shared/projects/webapp'
import type { Backend } from './backend'

/** A script that prints without end must not fill the service's memory. */
const MAX_LINES = 5000

type Update = { from: string | undefined; to: string | undefined; ref: string }

export type Receiving = {
  project: string
  repository: Repository
  isNew: boolean
  /** The address by which the terminal was reached. */
  origin: string
  signal: AbortSignal
  bus: Bus
}

/** Nothing, if git ended without running the hook. */
function hearHook({
  hook,
  exited,
}: Backend): Promise<{ quarantine: Quarantine; updates: Update[] } | undefined> {
  return new Promise((resolve) => {
    let text = ''
    void exited.then(() => resolve(undefined))
    hook.setEncoding('utf8').on('data', (chunk) => {
      text += chunk
      if (!text.endsWith('\nend\n')) return
      const [objects = '', shallowFile = '', ...lines] = text.split('\n').slice(0, -2)
      const updates = lines.map((line): Update => {
        const [from, to, ref] = line.split(' ').map((word) => (/^0+$/.test(word) ? undefined : word))
        return { from, to, ref: ref! }
      })
      resolve({ quarantine: { objects, shallowFile }, updates })
    })
  })
}

/** The update of the deployed branch, if the push has one. The first branch that is pushed becomes that. */
async function deployedAmong(updates: Update[], repository: Repository): Promise<Update | undefined> {
  const named = (ref: string): Update | undefined => updates.find((update) => update.ref === ref)
  const usual = named(repository.branch)
  if (usual || (await repository.commit(repository.branch))) return usual
  const first = named(`${BRANCHES}master`) ?? updates.find(({ ref, to }) => to && ref.startsWith(BRANCHES))
  if (!first) throw new Problem('There is nothing to deploy', 'Push a branch first.')
  await repository.setBranch(first.ref)
  return first
}

function outcome({ project, origin }: Receiving): string {
  const advice = adviceFor(project)
  if (!isApp(project)) return `${project} is up to date, and has no app to serve. ${advice ?? ''}`
  return [`${project} is live at ${appUrl(project, origin, config().host)}`, advice]
    .filter(Boolean)
    .join('\n')
}

export async function receive(backend: Backend, receiving: Receiving): Promise<void> {
  const { project, repository, isNew, signal, bus } = receiving
  const heard = await hearHook(backend)
  if (!heard) return
  const say = (text: string): void => void backend.hook.write(`${text.replace(/^/gm, '>')}\n`)
  async function answer(verdict: 'accept' | 'refuse'): Promise<void> {
    backend.hook.write(`${verdict}\n`)
    await backend.exited
  }
  let lines = 0
  try {
    const update = await deployedAmong(heard.updates, repository)
    const branch = repository.branch.slice(BRANCHES.length)
    if (!update) {
      say(`Nothing is deployed, since ${project} follows the branch ${branch}`)
      const other = heard.updates.find(({ ref, to }) => to && ref.startsWith(BRANCHES))
      if (other) say(`To deploy this one: git push pluto ${other.ref.slice(BRANCHES.length)}:${branch}`)
      return await answer('accept')
    }
    if (!update.to) throw new Problem(`${branch} is the deployed branch, so it cannot be deleted`)
    const received = new Repository(repository.folder, heard.quarantine)
    await deploy(
      { project, repository, received, from: update.from, to: update.to },
      {
        isNew,
        signal,
        onLine: (line) =>
          ++lines <= MAX_LINES && say(lines < MAX_LINES ? line : '… and more, which is not shown'),
        start: () => bus.ask('webapps', 'deployApp', project, APP_START_MS),
        hold: (isHeld) => bus.ask('webapps', 'holdApp', { name: project, isHeld }, APP_START_MS),
        accept(warnings): Promise<void> {
          say([...warnings, outcome(receiving)].join('\n'))
          return answer('accept')
        },
        done: () => void backend.end(),
      },
    )
  } catch (error) {
    const { hint = 'Nothing was changed.' } = Object(error) as Problem
    say(`\n${messageOf(error)}\n${hint}`)
    if (isNew)
      say(
        `${project} was not made. If it needs secrets, first type in the terminal:\n  mkdir ~/${project}; project ${project}; secret set NAME`,
      )
    await answer('refuse')
  }
}
