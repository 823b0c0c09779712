import { config } from '../../shared/config'
import { hasPassword, isPassword, passwordToBackUp, setPassword, setupCode } from '../../shared/login'
import { socketPath } from '../../shared/paths'
import type { Context, Service } from '../../shared/service'
import { serveOnSocket } from '../../shared/sockets'
import { createApp } from './app'
import { Tabs } from './tabs'

export async function startGateway(context: Context, instance: string): Promise<Service> {
  const { password } = config()
  if (password && !(await isPassword(password))) await setPassword(password)
  if (!hasPassword()) context.log.info(`Setup code: ${await setupCode()}`)

  const tabs = new Tabs(context)
  const server = serveOnSocket(socketPath('web', instance), {
    fetch: createApp(context).fetch,
    websocket: tabs.handler,
  })
  return {
    methods: { backup: passwordToBackUp },
    async stop(): Promise<void> {
      const drained = server.stop()
      await tabs.closeAll()
      await Promise.race([drained, Bun.sleep(500)])
    },
  }
}
