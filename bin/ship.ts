// Write a folder that runs an app with no Pluto: a Dockerfile, and a stack file for Docker Swarm.
// Secrets and data never go into the image. See: help shipping

import { Problem } from '@/problem'
import type { Path, Project, ShapeDetails } from '@/shared/types'
import { privacyFile } from '../shared/projects/privacy'
import { checkProject } from '../shared/projects/projects'
import { chooseFolder, writeFolder } from './lib/ship/folder'
import { notesOn } from './lib/ship/notes'
import { planFor } from './lib/ship/plan'

export const shape: ShapeDetails = {
  params: {
    folder: { description: 'by default, ~/_shipped/APP' },
    replicas: { description: 'by default 3, or 1 for an app that keeps data' },
    secrets: { description: 'put the values of its secrets and .env in secrets/' },
    data: { description: 'put a copy of its data in data.tar.gz' },
    open: { description: 'ship a private app, though it will have no login' },
    force: { short: 'f', description: 'replace what was shipped to the folder before' },
  },
  examples: ['mkproject store; ship store', 'mkproject club guestbook; ship club secrets=true data=true'],
}

export default async function (
  app: Project,
  folder?: Path,
  replicas?: number,
  secrets = false,
  data = false,
  open = false,
  force = false,
): Promise<string> {
  if (!open && (await privacyFile(checkProject(app)).read()))
    throw new Problem(
      `${app} is private, and a shipped app has no login: anyone who can reach it could use it`,
      'Give it a login of its own, or keep it on a closed network. Then add open=true.',
    )
  const plan = await planFor(checkProject(app), replicas)
  const target = await chooseFolder(app, folder, { holdsPrivate: secrets || data, force })
  await writeFolder(plan, target, { secrets, data })
  return [`Shipped ${app} to ${target}`, ...notesOn(plan, { secrets, data })].join('\n')
}
