import {
  hasPassword,
  isPassword,
  passwordSetting,
  passwordToBackUp,
  setPassword,
  setupCode,
} from '../../shared/auth/login'
import { tokenMethods } from '../../shared/auth/named-tokens'
import { serveOnSocket } from '../../shared/base/sockets'
import { socketPath } from '../../shared/config/paths'
import type { Context, Service } from '../../shared/fleet/service'
import { createApp } from './app'
import { Tabs } from './tabs'

export async function startGateway(context: Context, instance: string): Promise<Service> {
  const password = await passwordSetting()
  if (password && !(await isPassword(password))) await setPassword(password)
  if (!hasPassword()) context.log.info(`Setup code: ${await setupCode()}`)

  const tabs = new Tabs(context)
  const server = serveOnSocket(socketPath('web', instance), {
    fetch: createApp(context).fetch,
    websocket: tabs.handler,
  })
  return {
    methods: { backup: passwordToBackUp, ...tokenMethods },
    async stop(): Promise<void> {
      const drained = server.stop()
      await tabs.closeAll()
      await Promise.race([drained, Bun.sleep(500)])
    },
  }
}
