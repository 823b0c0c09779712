import type { Task } from '../../shared/shell/task'
import { plural } from '../../shared/values/print'
import { printOutput, printProgress, STDERR, write } from './console'
import type { Listener } from './remote'

/** Shows what a line on the fleet sends while it runs, and passes its questions on. */
export const printingTo =
  (stream: number, ask: Task['ask']): Listener =>
  (message, send) => {
    if (message.type === 'stream:append' || message.type === 'stream:replace')
      printOutput(stream, message.data, message.partial)
    else if (message.type === 'progress') printProgress(message.data)
    else if (message.type === 'missed')
      write(STDERR, `(${plural(message.data, 'piece')} of output came too fast to show)\n`)
    else if (message.type === 'question') {
      ask(message.data.question, message.data.hidden).then(
        (data) => send({ type: 'answer', id: message.id, data }),
        () => send({ type: 'cancel' }),
      )
    }
  }
