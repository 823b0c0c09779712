// What to do about an import that was not found. Only a real package's name gets `install NAME`.

import { dirname, join } from 'node:path'
import { isFolder } from '../base/files'
import { manifestIn } from './manifest'
import { packagesDir } from './user-code'

const PACKAGE = /^(?:@[a-z0-9][\w.-]*\/)?[a-z0-9][\w.-]*(?=\/|$)/

function foldersAbove(file: string): string[] {
  return file === dirname(file) ? [] : [dirname(file), ...foldersAbove(dirname(file))]
}

export function importAdvice(specifier: string, importer = ''): string | undefined {
  if (/^[./]/.test(specifier)) return undefined
  if (/^(?:https?|jsr):/.test(specifier))
    return 'Bun imports only files and npm packages. Install the package from npm, and import it by its name.'
  if (/^(?:node|bun):/.test(specifier)) return 'Bun has no such module.'
  if (specifier.startsWith('#')) return 'Check "imports" in package.json.'
  const name = PACKAGE.exec(specifier.replace(/^npm:/, ''))?.[0]
  const folders = foldersAbove(importer)
  const isAnywhere = (path: string): boolean => folders.some((folder) => isFolder(join(folder, path)))
  if (name && (isAnywhere(`node_modules/${name}`) || isFolder(join(packagesDir(), name))))
    return `${name} is installed, but this version of it has no ${specifier}.`
  if (name && folders.some((folder) => manifestIn(folder)?.packages.includes(name)))
    return 'It is in package.json, but is not installed yet. In this project, type: install'
  const isOwnFolder =
    name &&
    name !== specifier &&
    folders.slice(0, -3).some((folder) => isFolder(join(folder, name.replace(/^@|\/.*/g, ''))))
  if (!name || isOwnFolder || (/\.[cm]?[jt]sx?$/.test(name) && !name.endsWith('.js')))
    return 'That is no package. Check "paths" in tsconfig.json, or import the file by a path that starts with ./'
  return `If it is a package, add it with: install ${name}`
}
