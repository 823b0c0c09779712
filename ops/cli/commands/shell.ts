import { findMistake } from '../../../grammar/mistakes'
import { parse } from '../../../grammar/parse'
import { STDOUT, write } from '../console'
import type { Engine } from '../shell/engine'
import { INTERRUPTED, Keyboard } from '../shell/keyboard'

/** Whether more lines must follow, as in a block that is still open. */
function isUnfinished(source: string, engine: Engine): boolean {
  const tree = parse(source, {
    commands: new Set(engine.commands()),
    isVariable: (name) => engine.variables().includes(name),
    takesCondition: (name) => name === 'where',
  })
  return findMistake(tree, source)?.incomplete ?? false
}

/** Nothing, at the end of the input. */
async function readSource(keyboard: Keyboard, engine: Engine): Promise<string | undefined> {
  const lines: string[] = []
  do {
    const line = await keyboard.read(lines.length === 0 ? `${engine.place()}> ` : '… ')
    if (line === INTERRUPTED) return ''
    if (line === undefined) return lines.length > 0 ? lines.join('\n') : undefined
    lines.push(line)
  } while (isUnfinished(lines.join('\n'), engine))
  return lines.join('\n')
}

export default async function (): Promise<number> {
  const address = process.env.NOSE_URL
  const engine = await (address
    ? (await import('../shell/there')).engineAt(address)
    : (await import('../shell/here')).engineHere())
  const keyboard = new Keyboard(engine, await engine.history().catch(() => []))
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.once(signal, () => [engine.cancel(), keyboard.close()])
  if (keyboard.isTerminal) write(STDOUT, 'Shrimp. Type help for the commands, and exit or Ctrl-D to leave.\n')
  let hasFailed = false
  for (;;) {
    const source = await readSource(keyboard, engine)
    if (source === undefined || /^\s*(?:exit|quit)\s*$/.test(source)) break
    if (!source.trim()) continue
    const isOk = await engine.run(source, keyboard.ask, keyboard.isTerminal && /^\S/.test(source))
    hasFailed ||= !isOk
  }
  keyboard.close()
  await engine.close()
  return hasFailed && !keyboard.isTerminal ? 1 : 0
}
