// The helpers that compiled Shrimp calls with CALL_NATIVE.

import { Problem } from '../../../shared/base/problem'
import { joinText } from '../../../shared/values/arithmetic'
import { Condition, NamedCondition, Sightings } from '../../../shared/values/condition'
import { echoEndsLine, forgetMarks, isUnusedResult, markEcho, markResult } from '../../../shared/values/marks'
import { describe, toText } from '../../../shared/values/print'
import { Break, Stream } from '../../../shared/values/stream'
import { collect, type Input, itemsOf } from '../../../shared/values/text'
import { andThen, type Eventually, type Fn, isRow, makeRow, type Value } from '../../../shared/values/value'
import type { CallSite } from '../commands/argument'
import { matchingPaths } from '../commands/globs'
import { type Held, settled } from '../reef/growing'
import { type Hints, withHints } from '../reef/hints'
import type { Natives } from '../reef/routine'
import type { CommandCaller, Evaluator } from './commands'
import { FIELD_HELPERS } from './fields'
import { HINTS } from './hints'
import { OPERATOR_HELPERS } from './operators'
import { show } from './show'

const text = (parts: Value[]): string => parts.map(toText).reduce(joinText, '')

function iterable(input: Input): Stream {
  if (input instanceof Stream || input === null || Array.isArray(input) || typeof input === 'string')
    return itemsOf(input)
  const hint = isRow(input)
    ? 'Loop over its keys or values: for k in (keys r): …'
    : 'To count, use a range: for i in (range 1 10): …'
  throw new Problem(`Cannot loop over ${describe(input)}`, hint)
}

function caught(error: Value): Value {
  if (!isRow(error)) return { message: toText(error) }
  return Object.hasOwn(error, 'message')
    ? error
    : makeRow([...Object.entries(error), ['message', toText(error)]])
}

export function runtimeFor(shell: Evaluator & { commands: CommandCaller; openLoops: Set<Stream> }): Natives {
  const helpers = {
    ...FIELD_HELPERS,
    ...OPERATOR_HELPERS,
    text: (...parts: Value[]): string => text(parts),
    join: text,
    hasText: (...parts: Value[]): boolean => parts.some((part) => typeof part === 'string'),
    glob: (bare: boolean[], ...parts: Value[]): string[] =>
      matchingPaths(parts.map((part, i) => ({ text: toText(part), isBare: bare[i]! }))),
    regex: (pattern: string, flags: string): RegExp => new RegExp(pattern, flags),
    caught,

    command: (site: CallSite, ...values: Held[]): Eventually<Input | Held> =>
      shell.commands.run(site, values),
    callee: (value: Value, name: string): Value => (value === name ? shell.commands.require(name) : value),
    // Functions that the first release stored call this one.
    collect,
    use(result: Input): Eventually<Value> {
      forgetMarks()
      return collect(result)
    },
    forgetMarks,
    takeEchoMark: (value: Value): boolean | null => echoEndsLine(value) ?? null,
    putEchoMark: (value: Value, endsLine: boolean | null): Value =>
      typeof value === 'string' && endsLine !== null ? markEcho(value, endsLine) : value,
    result: (result: Input): Eventually<Value> => andThen(collect(result), markResult),
    show,
    showIfResult: (value: Value): Eventually<void> =>
      isUnusedResult(value) ? show(settled(value)) : undefined,

    iterate(input: Input): Stream {
      const items = iterable(input)
      shell.openLoops.add(items)
      return items
    },
    close(items: Stream): void {
      shell.openLoops.delete(items)
      items.close()
    },
    break(): never {
      throw new Break()
    },

    condition(evaluate: Fn, columns: string[][], tested?: string[]): Condition {
      const seen = new Sightings(tested)
      return new Condition((item) => evaluate(item, seen as unknown as Value), columns, seen)
    },
    namedCondition: (comparison: Condition, named: () => Eventually<Condition>): Condition =>
      new NamedCondition(comparison, named),
    conditionFrom: (value: Value, name?: string): Condition => shell.condition(value, name),
  }
  const hints: Record<string, Hints> = {
    ...HINTS,
    command: {
      takesGrowing: true,
      inline: ([site, ...values], nameOf) =>
        site?.value
          ? shell.commands.prepared(site.value as unknown as CallSite).inline(values, nameOf)
          : undefined,
    },
  }
  return Object.fromEntries(
    Object.entries(helpers).map(([name, helper]) => [`%${name}`, withHints(helper, hints[name] ?? {})]),
  )
}
