// Loaded into each Bun that an app's command line starts. The first server to listen gets the app's socket.

import { lstatSync } from 'node:fs'
import { captureServers } from './listen'

const socket = process.env.NOSE_SOCKET

captureServers({
  socketFor: () => (socket && !lstatSync(socket, { throwIfNoEntry: false }) ? socket : undefined),
})
