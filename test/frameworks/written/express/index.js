import { createServer } from 'node:http'
import { join } from 'node:path'
import express from 'express'
import { Server } from 'socket.io'

const app = express()
const server = createServer(app)
const io = new Server(server)

app.get('/', (_request, response) => response.sendFile(join(import.meta.dirname, 'index.html')))
app.post('/rooms/:room', express.json(), (request, response) => {
  io.emit('said', `${request.params.room}: ${request.body.text}`)
  response.sendStatus(202)
})

io.on('connection', (socket) => socket.on('say', (text) => io.emit('said', text)))

server.listen(3000, () => console.log('Listening on port 3000'))
