import { runService } from '../../shared/service'
import { startShrimp } from './service'

await runService('shrimp', startShrimp)
