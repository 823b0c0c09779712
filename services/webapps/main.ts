import { runService } from '../../shared/service'
import { startWebapps } from './service'

await runService('webapps', startWebapps)
