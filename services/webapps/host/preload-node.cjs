// Loaded into each Node that an app's command line starts. One HTTP server listens on PORT, on loopback alone:
// the one that asks for it, or else the first. Many apps have a port in their code, and two versions run at once.

const { Server } = require('node:http')
const { portWaitMs } = require('./port-wait.cjs')

const { listen } = Server.prototype
let isTaken = false
/** Lets the first server listen, if it is waiting to see whether another asks for PORT. */
let release

Server.prototype.listen = function (...args) {
  const asked = Number(args[0]?.port ?? args[0])
  const port = Number(process.env.PORT)
  const take = () => {
    isTaken = true
    return listen.call(this, port, '127.0.0.1', ...args.filter((arg) => typeof arg === 'function'))
  }
  if (asked === port) {
    take()
    release?.()
    return this
  }
  if (!(asked > 0) || isTaken || release) return listen.apply(this, args)
  const timer = setTimeout(() => release(), portWaitMs(process.argv[1]))
  release = () => {
    clearTimeout(timer)
    release = undefined
    if (isTaken) listen.apply(this, args)
    else take()
  }
  return this
}
