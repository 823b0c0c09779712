// A stand-in for a no-account service. It is a real SSH server that lets anyone in, and prints a banner.

import { createServer } from 'node:net'
import { Server, utils } from 'ssh2'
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
  requests = []
  private clients = []

  start() {
    this.server = new Server(
      { hostKeys: [utils.generateKeyPairSync('ecdsa', { bits: 256 }).private] },
      (client) => this.welcome(client),
    ).listen(this.port, '127.0.0.1')
    this.front = createServer((visitor) =>
      this.clients.at(-1).forwardOut('localhost', 80, '127.0.0.1', 1, (error, channel) =>
        error
          ? visitor.destroy()
          : visitor
              .on('error', () => {})
              .pipe(channel)
              .pipe(visitor),
      ),
    ).listen(this.frontPort, '127.0.0.1')
    return this
  }

  private welcome(client) {
    this.clients.push(client)
    client.on('error', () => {})
    client.on('authentication', (attempt) =>
      attempt.username === 'nokey' ? attempt.accept() : attempt.reject(),
    )
    client.on('request', (accept, _, name, { bindPort }) => {
      this.requests.push([name, bindPort])
      accept()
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
      channel.write('hr.life\r\n'),
    )
  }

  stop() {
    for (const client of this.clients) client.end()
    this.server.close()
    this.front.close()
  }
}
