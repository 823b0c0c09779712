// Runs Shrimp in the tests' own process, in a new folder each time.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { LocalSession } from '../../services/shrimp/shell/local'
import { formatProblem } from '../../shared/protocol/report'
import { outputText, view } from '../../shared/shell/view'
import { toJson } from '../../shared/values/convert'
import { scratch } from './scratch'

/** Gives `value` as JSON would have it, or `error`, and what was `shown` on the way. */
export async function evaluate(
  code,
  {
    files,
    folder = scratch(files),
    session = new LocalSession(),
    signal = new AbortController().signal,
    ...options
  } = {},
) {
  const shown = []
  const notices = []
  const terminal = {
    signal,
    show: (value) => void shown.push(outputText(view(value))),
    notice: (text) => void notices.push(text),
    progress: () => {},
    ask: async () => '',
    ...options.terminal,
  }
  const before = process.cwd()
  process.chdir(folder)
  try {
    const raw = await session.run(terminal, (shell) => shell.compile(code), {
      whole: !options.interactive,
      interactive: options.interactive,
    })
    return { raw, value: JSON.parse(toJson(raw)), shown, notices, folder }
  } catch (problem) {
    return { error: formatProblem(problem), problem, shown, notices, folder }
  } finally {
    process.chdir(before)
  }
}

export async function valueFrom(code, options) {
  const { value, error } = await evaluate(code, options)
  if (error) throw new Error(error)
  return value
}

/**
 * Makes a test of each case in a file. A case is source, `==>`, and then JSON, or `!` and a pattern for
 * the error's message and hint. `## Title` starts a group, and `@file NAME "JSON text"` gives the rest of
 * the group a file.
 */
export function testCases(path) {
  let [title, files, source] = ['', {}, []]
  for (const line of readFileSync(path, 'utf8').split('\n')) {
    const [, name, content] = /^@file (.+?) (".*")$/.exec(line) ?? []
    const [, last, expected] = /^(.*?) *==> (.*)$/.exec(line) ?? []
    if (line.startsWith('## ')) [title, files] = [line.slice(3), {}]
    else if (name) files = { ...files, [name]: JSON.parse(content) }
    else if (expected === undefined) source = line || source.length ? [...source, line] : []
    else {
      const [code, given] = [[...source, last].join('\n'), files]
      source = []
      test(`${title}: ${code.replaceAll('\n', '⏎')}`, async () => {
        const { value, error, problem } = await evaluate(code, { files: given })
        if (!expected.startsWith('!'))
          return expect({ value, error }).toEqual({ value: JSON.parse(expected) })
        expect(value).toBeUndefined()
        // Not the whole report: it quotes the source, in which a pattern could find its own words.
        expect(`${problem.message}\n${problem.hint ?? ''}`).toMatch(new RegExp(expected.slice(2), 'i'))
      })
    }
  }
  if (source.length > 0) throw new Error(`The last case in ${path} has no ==>`)
}
