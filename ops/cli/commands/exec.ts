import { plural } from '../../../shared/values/print'
import { viaCompose } from '../compose'
import { askLine, printOutput, printProgress, STDERR, STDOUT, write } from '../console'
import { runRemotely } from '../remote'

export default async function (words: string[], flags: Set<string>): Promise<number> {
  if (!process.env.NOSE_URL) await viaCompose()
  const json = flags.has('json')
  const result = await runRemotely(words.join(' '), json, (message, send) => {
    if (message.type === 'stream:append' || message.type === 'stream:replace')
      printOutput(json ? STDERR : STDOUT, message.data, message.partial)
    else if (message.type === 'progress') printProgress(message.data)
    else if (message.type === 'missed')
      write(STDERR, `(${plural(message.data, 'piece')} of output came too fast to show)\n`)
    else if (message.type === 'question') {
      askLine(message.data.question, message.data.hidden).then(
        (data) => send({ type: 'answer', id: message.id, data }),
        () => send({ type: 'cancel' }),
      )
    }
  })
  const isOk = result.status === 'ok'
  printOutput(isOk ? STDOUT : STDERR, result.json ?? result.output)
  return isOk ? 0 : 1
}
