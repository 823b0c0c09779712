import { createSocket } from 'node:dgram'
import { decode, encode } from 'dns-packet'
import { lanNetworks, MDNS } from '../../shared/base/lan'

/** Long enough to hear a second machine that claims the same name. */
const LISTEN_MS = 1000

/** Every address that mDNS gives for a name. */
export async function askMdns(name: string): Promise<string[]> {
  const found = new Set<string>()
  const sockets = lanNetworks().map(({ address }) => {
    const socket = createSocket('udp4').on('error', () => {})
    socket.on('message', (bytes) => {
      Promise.try(decode, bytes).then(
        ({ answers = [] }) => answers.map((answer) => answer.type === 'A' && found.add(answer.data)),
        () => {},
      )
    })
    return socket.bind(0, address, () => {
      socket.setMulticastInterface(address)
      socket.send(encode({ type: 'query', id: 1, questions: [{ type: 'A', name }] }), MDNS.port, MDNS.group)
    })
  })
  await Bun.sleep(LISTEN_MS)
  for (const socket of sockets) socket.close()
  return [...found]
}
