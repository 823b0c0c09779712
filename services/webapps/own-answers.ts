// What the service answers by itself: files, and its own pages. They go through a Bun server, as an app's
// answers do, so that the proxy has one way to pass on a response, and Bun takes care of ranges.

import { serveOnSocket } from '../../shared/base/sockets'
import { socketPath } from '../../shared/config/paths'
import { failedPage } from './pages'
import type { Destination } from './proxy/route'
import { Upstream } from './proxy/upstream'

export type Answer = (request: Request) => Response | Promise<Response>

const TICKET = 'x-nose-answer'
/** An answer that nobody came for, because the visitor left, is dropped when this many newer ones wait. */
const MAX_WAITING = 10_000

export class OwnAnswers {
  private readonly path = socketPath('apps', 'own')
  private readonly upstream = new Upstream({ unix: this.path })
  private readonly waiting = new Map<string, Answer>()
  private tickets = 0

  constructor(onError: (error: unknown) => void) {
    serveOnSocket(this.path, {
      fetch: (request) => {
        const ticket = request.headers.get(TICKET) ?? ''
        const answer = this.waiting.get(ticket)
        this.waiting.delete(ticket)
        return answer ? answer(request) : failedPage(503)
      },
      error(error): Response {
        onError(error)
        return failedPage(500)
      },
    })
  }

  give(answer: Answer): Destination {
    const ticket = String(this.tickets++)
    this.waiting.set(ticket, answer)
    this.waiting.delete(String(this.tickets - MAX_WAITING))
    return { upstream: this.upstream, fields: { [TICKET]: ticket } }
  }
}
