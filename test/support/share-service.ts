// A stand-in for a no-account service. It is a real SSH server that lets anyone in, and prints a banner.

import { createServer } from 'node:net'
import { createServer as createTlsServer } from 'node:tls'
import { Server, utils } from 'ssh2'
import { makeCertificate } from './certificates'
import { freePort } from './wait'

const BANNER = [
  '===============================',
  'Welcome! Follow us at https://twitter.com/example_run',
  'For a lasting name, go to https://admin.localhost.run/ or https://localhost.run/docs/',
  '\x1b[7m  \x1b[0m\x1b[7m    \x1b[0m',
]

export class ShareService {
  port = freePort()
  address = `ssh://nokey@127.0.0.1:${this.port}`
  /** Where a visitor reaches the newest tunnel. */
  frontPort = freePort()
  /** The same over TLS, which is the port that it announces. */
  publicPort = freePort()
  /** Whether it asks for a key, any key. */
  needsKey = false
  requests = []
  private clients = []
  /** The connection that visitors go to. Not one that is still logging in, which ssh would then end. */
  private tunnel = null

  start() {
    this.server = new Server(
      { hostKeys: [utils.generateKeyPairSync('ecdsa', { bits: 256 }).private] },
      (client) => this.welcome(client),
    ).listen(this.port, '127.0.0.1')
    const forward = (visitor) =>
      this.tunnel === null
        ? visitor.end('HTTP/1.1 503 No tunnel\r\n\r\n')
        : this.tunnel.forwardOut('localhost', 80, '127.0.0.1', 1, (error, channel) =>
            error
              ? visitor.destroy()
              : visitor
                  .on('error', () => {})
                  .pipe(channel)
                  .pipe(visitor),
          )
    this.front = createServer(forward).listen(this.frontPort, '127.0.0.1')
    this.secureFront = createTlsServer(makeCertificate(['*.lhr.life']), forward).listen(
      this.publicPort,
      '127.0.0.1',
    )
    return this
  }

  /** Stops forwarding to the connection, without closing it. */
  forget() {
    this.tunnel = null
  }

  private welcome(client) {
    this.clients.push(client)
    client.on('error', () => {})
    client.on('close', () => client === this.tunnel && this.forget())
    client.on('authentication', (attempt) =>
      attempt.username === 'nokey' && (!this.needsKey || attempt.method === 'publickey')
        ? attempt.accept()
        : attempt.reject(['publickey']),
    )
    client.on('request', (accept, _, name, { bindPort }) => {
      this.requests.push([name, bindPort])
      accept()
      this.tunnel = client
    })
    client.on('session', (accept) =>
      accept().on('shell', (open) => {
        this.channel = open()
        this.channel.write(`${BANNER.join('\r\n')}\r\n`)
        this.announce(`name${this.clients.length}`)
      }),
    )
  }

  /** In two pieces, as a network may deliver it. */
  announce(name) {
    const { channel } = this
    channel.write(`\x1b[32m${name}.lhr.life\x1b[0m tunneled with tls termination, https://${name}.l`, () =>
      channel.write(`hr.life:${this.publicPort}\r\n`),
    )
  }

  stop() {
    for (const client of this.clients) client.end()
    this.server.close()
    this.front.close()
    this.secureFront.close()
  }
}
