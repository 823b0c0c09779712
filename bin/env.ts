// Give an environment variable, or nil. With no name, give them all as a record.
// The record leaves out secrets and passwords, so that they are never shown by accident.

import { data } from '@/pipe'
import { projectName } from '@/project'
import type { ShapeDetails } from '@/shared/types'
import { makeRow } from '@/values'
import { readSecrets } from '../shared/projects/environment'

export const shape: ShapeDetails = {
  examples: [{ code: 'env NO_SUCH_PORT | default 8080', value: 8080 }, { code: 'env | keys' }],
}

export default async function (name?: string): Promise<unknown> {
  const all = new Map(Object.entries(process.env as Record<string, string>))
  if (name !== undefined) return all.get(name) ?? null
  const secrets = await readSecrets(projectName())
  const isShown = (key: string): boolean =>
    !Object.hasOwn(secrets, key) && !/PASSWORD/i.test(key) && !/:\/\/[^/@]*:[^/@]*@/.test(all.get(key)!)
  return data(
    makeRow(
      [...all.keys()]
        .filter(isShown)
        .sort()
        .map((key) => [key, all.get(key)!]),
    ),
  )
}
