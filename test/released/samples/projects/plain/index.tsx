export const awake = 60

export const websocket = { message: (socket, text) => socket.send(`plain heard ${text}`) }

export default function (request: Request, server: Bun.Server<unknown>) {
  const { pathname } = new URL(request.url)
  if (pathname === '/socket' && server.upgrade(request)) return
  if (pathname === '/string') return '<b>text</b>'
  if (pathname === '/jsx') return <html lang="en"><p>{'<page>'}</p></html>
  if (pathname === '/data') return { list: [1, 2] }
  if (pathname === '/blob') return new Blob(['a blob'], { type: 'text/csv' })
  if (pathname === '/stream') return new Blob(['a stream']).stream()
  if (pathname === '/response') return new Response('made', { status: 418, headers: { 'x-own': 'yes' } })
  if (pathname === '/visitor') return { url: request.url, address: server.requestIP(request)?.address }
  if (pathname === '/throw') throw new Error('a private reason')
}
