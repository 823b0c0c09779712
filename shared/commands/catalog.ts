// Finds commands: in the project's bin/, then root/bin/, then the built-in bin/.

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText } from '../base/decode'
import { namesIn, stampOf } from '../base/files'
import { DEFAULT_PROJECT } from '../config/names'
import { BUILT_IN_BIN, projectDir } from '../config/paths'
import { type Example, type Param, type Shape, usageOf } from '../protocol/shape'
import { FIRST_COMMANDS } from './first-release'
import { signatureFor } from './known-signatures'
import { isDeclaration, scriptParams } from './script-params'
import type { Signature } from './signature'

const EXTENSIONS = ['.ts', '.tsx', '.shrimp']
const commandFile = /^([^.\s|;()[\]'"][^\s|;()[\]'"]*?)(?<!\.d|\.test)\.(?:tsx?|shrimp)$/

const binFolders = (project: string): string[] => [
  ...new Set([join(projectDir(project), 'bin'), join(projectDir(DEFAULT_PROJECT), 'bin'), BUILT_IN_BIN]),
]

const namesOf = (folder: string): string[] =>
  namesIn(folder).flatMap((file) => commandFile.exec(file)?.[1] ?? [])

let builtIns: string[] | undefined

const ownNames = (project: string): string[] => binFolders(project).slice(0, -1).flatMap(namesOf)

export function commandNames(project: string): Set<string> {
  builtIns ??= namesOf(BUILT_IN_BIN)
  return new Set([...ownNames(project), ...builtIns].sort())
}

/** The built-ins that came after the first release, less those that a user's own command hides. */
export function newerBuiltIns(project: string): Set<string> {
  builtIns ??= namesOf(BUILT_IN_BIN)
  return new Set(builtIns).difference(FIRST_COMMANDS).difference(new Set(ownNames(project)))
}

/** Every file that defines this command. The first one wins. */
export function commandFiles(project: string, name: string): string[] {
  if (name.includes('/') || !commandFile.test(`${name}.ts`)) return []
  return binFolders(project)
    .flatMap((folder) => EXTENSIONS.map((extension) => join(folder, name + extension)))
    .filter(stampOf)
}

const ANY_ARGUMENTS: Param = { name: 'args', types: ['value'], optional: true, many: 'rest' }

function signatureOf(source: string, file: string, isScript: boolean): Signature {
  const unknown = { params: [ANY_ARGUMENTS], details: {}, isGame: false }
  if (isScript) {
    const declared = scriptParams(source)
    const params = declared.length > 0 ? declared : unknown.params
    return { ...unknown, params, input: { position: 0, as: 'value', optional: true } }
  }
  try {
    return signatureFor(source, file.endsWith('.tsx'))
  } catch {
    // A file with a syntax error stays listed, and running it reports the error.
    return unknown
  }
}

function examplesOf(examples: unknown): Example[] {
  const listed: (Example | string | undefined)[] = Array.isArray(examples) ? examples : []
  return listed.flatMap((item) =>
    typeof item === 'string' ? { code: item } : typeof item?.code === 'string' ? item : [],
  )
}

export function readShape(name: string, file: string, isScript = file.endsWith('.shrimp')): Shape {
  const source = decodeText(readFileSync(file))
  const { params, input, details, isGame } = signatureOf(source, file, isScript)
  const top = /^\s*(?:(?:\/\/|#).*(?:\r?\n|$))*/.exec(source)![0]
  const lines = top
    .split(/\r?\n/)
    .filter((line) => line && !isDeclaration(line) && !/^\s*(?:\/\/\/|#!)/.test(line))
    .map((line) => line.replace(/^\s*(?:\/\/|#) ?/, ''))
  const usage = lines.find((line) => /^usage:/i.test(line))
  const inBrowser = /^\/\/\/\s*<reference\s+lib=["']dom["']\s*\/>/.test(source)
  return {
    name,
    type: isGame ? 'game' : inBrowser ? 'browser' : 'server',
    help:
      lines
        .filter((line) => line !== usage)
        .join('\n')
        .trim() || String(details.description ?? ''),
    usage: usage?.slice('usage:'.length).trim() ?? usageOf(name, params),
    params,
    input,
    ...(details.verbatim === true && { verbatim: true }),
    examples: examplesOf(details.examples),
  }
}

export type CommandFile = { file: string; shape: Shape; isBuiltIn: boolean }

const read = new Map<string, CommandFile & { stamp: string }>()

export function findCommand(project: string, name: string): CommandFile | undefined {
  const [file] = commandFiles(project, name)
  if (!file) return undefined
  const stamp = stampOf(file)
  if (read.get(file)?.stamp !== stamp) {
    read.set(file, {
      file,
      stamp,
      shape: readShape(name, file),
      isBuiltIn: file.startsWith(`${BUILT_IN_BIN}/`),
    })
  }
  return read.get(file)
}

export function allCommands(project: string): CommandFile[] {
  return [...commandNames(project)].flatMap((name) => {
    try {
      return findCommand(project, name) ?? []
    } catch {
      // One unreadable file must not hide the others.
      return []
    }
  })
}
