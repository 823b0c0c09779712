import { config } from '../../shared/config/config'
import { runService } from '../../shared/fleet/service'
import { Responder } from './responder'

await runService('mdns', ({ log }) => {
  const { noDns, host } = config()
  if (!noDns && host.endsWith('.local')) return new Responder(log)
  log.info(
    noDns
      ? 'NO_DNS is set, so this service idles'
      : `${host} is a name in the real DNS, so this service idles`,
  )
  return { stop: () => {} }
})
