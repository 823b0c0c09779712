import { runService } from '../../shared/service'
import { startTunnel } from './service'

await runService('tunnel', startTunnel)
