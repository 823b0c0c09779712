import { isProjectName } from '../../../../shared/config/names'
import { shortPath, state } from '../state'

export type Project = { name: string; folder: string }

/** A file outside the projects is edited by itself: with no file list, search, preview or type checking. */
export function projectOf(path: string): Project | undefined {
  const home = state.session.NOSE_DIR
  const [name = '', ...inner] = path.startsWith(`${home}/`) ? path.slice(home.length + 1).split('/') : []
  return inner.length > 0 && isProjectName(name) ? { name, folder: `${home}/${name}` } : undefined
}

/** Whether the file is the project's own, and not a package's. */
export const isOwnFile = (path: string, { folder }: Project): boolean =>
  path.startsWith(`${folder}/`) && !path.includes('/node_modules/', folder.length)

export const nameIn = (project: Project | undefined, path: string): string =>
  project && path.startsWith(`${project.folder}/`) ? path.slice(project.folder.length + 1) : shortPath(path)
