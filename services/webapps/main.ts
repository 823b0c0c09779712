import { runService } from '../../shared/fleet/service'
import { startWebapps } from './service'

await runService('webapps', startWebapps)
