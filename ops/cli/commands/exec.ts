import { viaCompose } from '../compose'
import { askLine, printOutput, STDERR, STDOUT } from '../console'
import { printingTo } from '../printing'
import { runRemotely } from '../remote'

export default async function (words: string[], flags: Set<string>): Promise<number> {
  if (!process.env.NOSE_URL) await viaCompose()
  const json = flags.has('json')
  const result = await runRemotely(words.join(' '), json, printingTo(json ? STDERR : STDOUT, askLine))
  const isOk = result.status === 'ok'
  printOutput(isOk ? STDOUT : STDERR, result.json ?? result.output)
  return isOk ? 0 : 1
}
