import { messageOf } from '../../shared/base/problem'
import { config } from '../../shared/config/config'
import { runService } from '../../shared/fleet/service'
import { noteAddress } from './address'
import { Responder } from './responder'

const ADDRESS_MS = 5000

await runService('mdns', (context) => {
  const { log } = context
  if (config().inContainer) {
    const note = (): void => void noteAddress().catch((error) => log.error(messageOf(error)))
    note()
    setInterval(note, ADDRESS_MS)
  }
  if (!config().noDns) return new Responder(context)
  log.info('NO_DNS is set, so this service answers for no name')
  return { stop: () => {} }
})
