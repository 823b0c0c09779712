// Messages between services, over Redis pub/sub. None of it is stored, so an idle fleet writes nothing.

import type { Redis } from 'ioredis'
import * as v from 'valibot'
import { messageOf, Problem } from '../base/problem'
import { connectRedis, isUp, type ServiceName } from './redis'

const Question = v.object({
  method: v.string(),
  argument: v.optional(v.unknown()),
  replyTo: v.string(),
  id: v.string(),
})
const Reply = v.object({ id: v.string(), result: v.optional(v.unknown()), error: v.optional(v.string()) })
/** Says that a question is still being worked on. Without it, a restart would cost the asker its whole time-out. */
const Beat = v.object({ workingOn: v.string() })
const BEAT_MS = 1000
/** Longer than a service may hang before it is killed. */
const MAX_MISSED_BEATS = 10

/** A message that the gateway passes to every open tab. Each service publishes on its own channel. */
export const News = v.variant('type', [
  v.object({ type: v.literal('catalog') }),
  v.object({ type: v.literal('changed'), data: v.string() }),
  v.object({ type: v.literal('notice'), data: v.string() }),
])
export type News = v.InferOutput<typeof News>

type Waiting = { resolve(reply: v.InferOutput<typeof Reply>): void; missedBeats: number }

export type Methods = Record<string, (argument: never) => unknown>

export function parseJson<T>(schema: v.GenericSchema<unknown, T>, text: string): T | undefined {
  try {
    return v.parse(schema, JSON.parse(text))
  } catch {
    return undefined
  }
}

export class Bus {
  readonly redis: Redis
  private readonly subscriber: Redis
  private readonly listeners = new Map<string, Set<(message: string) => void>>()
  private readonly waiting = new Map<string, Waiting>()
  private readonly replyTo = `reply:${crypto.randomUUID()}`
  private readonly onReconnect: (() => void)[] = []
  private listening = false

  constructor(readonly service: ServiceName) {
    this.redis = connectRedis(service)
    this.subscriber = connectRedis(service)
    this.subscriber.on('message', (channel: string, message: string) => {
      for (const listener of this.listeners.get(channel) ?? []) listener(message)
    })
    this.subscriber.on('close', () => {
      this.listening = false
    })
    this.subscriber.on('ready', () => void this.resubscribe().catch(() => {}))
    void this.listen(this.replyTo, (text) => {
      const reply = parseJson(Reply, text)
      if (reply) return this.waiting.get(reply.id)?.resolve(reply)
      const waiting = this.waiting.get(parseJson(Beat, text)?.workingOn ?? '')
      if (waiting) waiting.missedBeats = 0
    })
  }

  get isUp(): boolean {
    return this.listening && isUp(this.redis)
  }

  private async resubscribe(): Promise<void> {
    await this.subscriber.subscribe(...this.listeners.keys())
    while (!isUp(this.redis) && isUp(this.subscriber)) await Bun.sleep(10)
    this.listening = isUp(this.subscriber)
    for (const listener of this.onReconnect) listener()
  }

  /** Calls `listener` on each connection to Redis, the first included. Messages sent while disconnected are lost. */
  whenConnected(listener: () => void): void {
    this.onReconnect.push(listener)
    if (this.isUp) listener()
  }

  async listen(channel: string, listener: (message: string) => void): Promise<void> {
    this.listeners.set(channel, (this.listeners.get(channel) ?? new Set()).add(listener))
    await this.subscriber.subscribe(channel).catch(() => {})
  }

  stopListening(channel: string, listener: (message: string) => void): void {
    const others = this.listeners.get(channel)
    others?.delete(listener)
    if (others?.size) return
    this.listeners.delete(channel)
    this.subscriber.unsubscribe(channel).catch(() => {})
  }

  /** Publishes, and gives the number of subscribers that got it: 0 while Redis is down. */
  send(channel: string, message: unknown): Promise<number> {
    return this.redis.publish(channel, JSON.stringify(message)).catch(() => 0)
  }

  announce(news: News): void {
    void this.send(`news:${this.service}`, news)
  }

  serve(methods: Methods): void {
    void this.listen(`ask:${this.service}`, async (text) => {
      const question = parseJson(Question, text)
      if (!question || !Object.hasOwn(methods, question.method)) return
      const { id, replyTo, method, argument } = question
      const beat = setInterval(() => this.send(replyTo, { workingOn: id }), BEAT_MS)
      try {
        await this.send(replyTo, { id, result: await methods[method]!(argument as never) })
      } catch (error) {
        await this.send(replyTo, { id, error: messageOf(error) })
      } finally {
        clearInterval(beat)
      }
    })
  }

  async ask<T>(service: ServiceName, method: string, argument?: unknown, ms = 2000): Promise<T> {
    const id = crypto.randomUUID()
    const { promise, resolve } = Promise.withResolvers<v.InferOutput<typeof Reply>>()
    const giveUp = (): void =>
      resolve({ id, error: `The ${this.isUp ? service : 'redis'} service is not answering` })
    const timer = setTimeout(giveUp, ms)
    const waiting = { resolve, missedBeats: 0 }
    const watch = setInterval(() => ++waiting.missedBeats > MAX_MISSED_BEATS && giveUp(), BEAT_MS)
    this.waiting.set(id, waiting)
    void this.send(`ask:${service}`, { id, method, argument, replyTo: this.replyTo }).then(
      (heard) => heard || giveUp(),
    )
    const { result, error } = await promise
    clearTimeout(timer)
    clearInterval(watch)
    this.waiting.delete(id)
    if (error !== undefined) throw new Problem(error)
    return result as T
  }

  close(): void {
    this.redis.disconnect()
    this.subscriber.disconnect()
  }
}
