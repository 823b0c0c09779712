import { runService } from '../../shared/fleet/service'
import { startGateway } from './service'

// The Caddyfile lists two gateway sockets. A second gateway is started with the argument 2.
const instance = process.argv[2] === '2' ? 'gateway-2' : 'gateway'

await runService('gateway', (context) => startGateway(context, instance), instance)
