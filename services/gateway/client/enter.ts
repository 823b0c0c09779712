// Shows a private app's gate that this browser is the owner's, by sending it on with a ticket.

import { appOfHost } from '../../../shared/config/names'
import { api } from './api'
import { h } from './dom'
import { isLoggedIn, logIn } from './login'
import type { Screen } from './screen'

const ticketUrl = async (to: string): Promise<string> =>
  (await api<{ url: string }>('ticket', { method: 'POST', query: { to } })).url

/** A gate sends its visitor to `?enter=ADDRESS`, with `guests` if it has a password for those who are not logged in. */
export async function enterApp(screen: Screen): Promise<void> {
  const asked = new URLSearchParams(location.search)
  const to = (asked.get('enter') ?? '') + location.hash
  const [app, guests] = [URL.parse(to), URL.parse(asked.get('guests') ?? '', to)]
  const isOurs = app && guests?.origin === app.origin && appOfHost(app.hostname, location.hostname)
  if (asked.has('guests') && isOurs && !(await isLoggedIn())) return location.replace(guests + location.hash)
  await logIn(screen)
  await ticketUrl(to).then(
    (url) => location.replace(url),
    ({ message }: Error) => screen.element.append(h('p', { class: 'paper error', role: 'alert' }, message)),
  )
}

/** The terminal cannot be framed, so a gate in one of its frames asks by a message. It gets a ticket for itself alone. */
export function answerFramedGates(): void {
  window.addEventListener('message', async ({ data, origin, source }) => {
    const frame = [...document.querySelectorAll('iframe')].find(
      ({ contentWindow }) => contentWindow === source,
    )
    if (!frame || typeof data?.noseEnter !== 'string' || URL.parse(data.noseEnter)?.origin !== origin) return
    const url = await ticketUrl(data.noseEnter).catch(() => undefined)
    if (url) frame.contentWindow?.postMessage({ noseTicket: url }, origin)
  })
}
