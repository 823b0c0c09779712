// The errors that `check` lists.

import { findMistake } from '../../grammar/mistakes'
import { parse } from '../../grammar/parse'
import { isWithin } from '../../shared/base/files'
import { allCommands } from '../../shared/commands/catalog'
import { Checker } from '../../shared/projects/typescript/checker'
import { excludedIn } from '../../shared/projects/typescript/config'
import { isScript, MAX_CHECKED_LENGTH } from '../../shared/protocol/editor'
import { takesCondition } from '../../shared/protocol/shape'
import { readForEditing } from '../../shared/text/editing'
import { inspect } from '../../shared/text/read'

export type CodeError = { file: string; line: number; message: string }

export async function scriptErrors(
  folder: string,
  files: string[],
  signal: AbortSignal,
): Promise<CodeError[]> {
  const excluded = excludedIn(folder)
  const isExcluded = (file: string): boolean =>
    excluded.some((pattern) => isWithin(file, pattern) || new Bun.Glob(`${pattern}{,/**}`).match(file))
  const scripts = files.filter(
    (file) => isScript(file) && !isExcluded(file) && Bun.file(file).size <= MAX_CHECKED_LENGTH,
  )
  if (scripts.length === 0) return []
  const checker = new Checker(folder)
  const errors: CodeError[] = []
  try {
    for (const file of scripts) {
      signal.throwIfAborted()
      // A video's segments end in .ts too.
      if ((await inspect(file)).isBinary) continue
      const { text } = await readForEditing(file)
      for (const { range, message } of await checker.errorsIn(file, { [file]: text }, signal))
        errors.push({ file, line: range.start.line + 1, message: String(message) })
    }
    return errors
  } finally {
    checker.stop()
  }
}

/** The first mistake in each file, since the later ones mostly follow from it. */
export async function shrimpErrors(project: string, files: string[]): Promise<CodeError[]> {
  const shapes = new Map(allCommands(project).map(({ shape }) => [shape.name, shape]))
  const names = {
    commands: new Set(shapes.keys()),
    isVariable: (): boolean => false,
    takesCondition: (name: string): boolean => takesCondition(shapes.get(name)),
  }
  const errors: CodeError[] = []
  for (const file of files.filter((path) => path.endsWith('.shrimp'))) {
    const { text } = await readForEditing(file)
    const mistake = findMistake(parse(text, names), text)
    if (mistake)
      errors.push({ file, line: text.slice(0, mistake.from).split('\n').length, message: mistake.message })
  }
  return errors
}
