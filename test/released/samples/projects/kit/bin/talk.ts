// Talk to the terminal, and then wait for Ctrl-C.
import { ask, cancelSignal, print, progress, redraw } from '@/terminal'

export default async function (wait = false) {
  await print('first')
  const name = await ask('Name?', { hidden: true })
  await redraw(`Hello, ${name}`)
  const signal = cancelSignal()
  while (wait && !signal.aborted) {
    progress('Waiting', 1, 2)
    await Bun.sleep(10)
  }
  return 'done'
}
