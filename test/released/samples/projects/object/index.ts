export default {
  fetch: (request, server) => (server.upgrade(request) ? undefined : new Response('an object')),
  websocket: { message: (socket, text) => socket.send(`object heard ${text}`) },
}
