import { runService } from '../../shared/fleet/service'
import { startTunnel } from './service'

await runService('tunnel', startTunnel)
