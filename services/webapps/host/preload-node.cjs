// Loaded into each Node that an app's command line starts. Its first HTTP server listens on PORT, on
// loopback alone, whatever it asks for: many apps have a port in their code, and two versions run at once.

const { Server } = require('node:http')

const { listen } = Server.prototype
let isTaken = false

Server.prototype.listen = function (...args) {
  const asked = Number(args[0]?.port ?? args[0])
  const port = Number(process.env.PORT)
  if (!(asked > 0) || (isTaken && asked !== port)) return listen.apply(this, args)
  isTaken = true
  return listen.call(this, port, '127.0.0.1', ...args.filter((arg) => typeof arg === 'function'))
}
