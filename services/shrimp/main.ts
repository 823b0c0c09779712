import { runService } from '../../shared/fleet/service'
import { startShrimp } from './service'

await runService('shrimp', startShrimp)
