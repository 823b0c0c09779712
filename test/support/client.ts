import { randomUUID } from 'node:crypto'
import { outputText } from '../../shared/shell/view'
import { until } from './wait'

/** A terminal tab without the page: it speaks the protocol, and reconnects as the page does. */
export class Client {
  messages = []
  seq = 0
  isReady = false
  private answers = new Map()
  private isClosed = false

  constructor(
    private url,
    private options,
    readonly session = randomUUID(),
  ) {
    this.connect()
  }

  connect() {
    this.socket = new WebSocket(`${this.url}/ws?session=${this.session}&after=${this.seq}`, this.options)
    this.socket.onmessage = ({ data }) => {
      const message = JSON.parse(data)
      this.messages.push(message)
      this.seq = message.type === 'session:start' ? message.after : (message.seq ?? this.seq)
      if (message.type === 'ready') this.isReady = true
      if (message.type === 'output') this.answers.get(message.id)?.(message.data)
      if (message.type === 'output') this.answers.delete(message.id)
    }
    this.socket.onclose = ({ code }) => {
      this.isReady = false
      this.closeCode = code
      setTimeout(() => this.isClosed || this.connect(), 100)
    }
  }

  async ready() {
    await until(() => this.isReady)
    return this
  }

  send(message) {
    this.socket.send(JSON.stringify({ session: this.session, ...message }))
  }

  /** Sends a line. `result` is a promise of its answer. */
  start(data, more = {}) {
    const id = randomUUID()
    const result = new Promise((resolve) => this.answers.set(id, resolve))
    this.send({ type: 'input', id, key: id, data, ...more })
    return { id, result }
  }

  async run(code, more = {}) {
    if (!this.isReady) await this.ready()
    return this.start(code, more).result
  }

  /** What the line shows, as text. It must succeed. */
  async text(code) {
    const { status, output } = await this.run(code)
    if (status !== 'ok') throw new Error(`${code}: ${output}`)
    return outputText(output)
  }

  async value(code) {
    const { json, output } = await this.run(code, { json: true })
    if (json === undefined) throw new Error(`${code}: ${output}`)
    return JSON.parse(json)
  }

  /** The error of a line that must fail. */
  async error(code) {
    const { status, output } = await this.run(code)
    if (status !== 'error') throw new Error(`${code} did not fail, but gave: ${JSON.stringify(output)}`)
    return output
  }

  /** Runs a line that asks one question. */
  async answering(code, data) {
    const { id, result } = this.start(code)
    const question = await this.next('question', (message) => message.id === id)
    this.send({ type: 'answer', id, data })
    return { ...(await result), question: question.data }
  }

  next(type, matches = () => true) {
    return until(() => this.messages.findLast((message) => message.type === type && matches(message)))
  }

  streamed(id) {
    const pieces = this.messages.filter((message) => message.type === 'stream:append' && message.id === id)
    return pieces.flatMap(({ data }) => outputText(data).split('\n'))
  }

  close() {
    this.isClosed = true
    this.socket.close()
  }
}
