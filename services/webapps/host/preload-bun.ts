// Loaded into each Bun that an app's command line starts. The server that asks for PORT gets the app's socket,
// or else the first one does.

import { linkSync, lstatSync } from 'node:fs'
import { captureServers } from './listen'
import { portWaitMs } from './port-wait.cjs'

const socket = process.env.NOSE_SOCKET
const isFree = (): boolean => Boolean(socket && !lstatSync(socket, { throwIfNoEntry: false }))
let first: string | undefined

captureServers({
  socketFor(port) {
    if (!isFree()) return undefined
    if (port === Number(process.env.PORT)) return socket
    if (first) return undefined
    first = `${socket}${process.pid}`
    return first
  },
  onListening(_, path) {
    if (path !== first) return
    setTimeout(() => {
      if (isFree()) linkSync(path, socket!)
      else console.warn('A server that was started before the one on PORT cannot be reached')
    }, portWaitMs(Bun.main))
  },
})
