// What the gate shows. It never asks for the terminal's password, because an app controls its own origin.

import { page } from '../pages'

const { escapeHTML } = Bun

export const LOGIN_PATH = '/.nose/login'

export const redirect = (location: string, status = 303, cookie?: string): Response =>
  new Response(null, {
    status,
    headers: {
      location,
      'cache-control': 'no-store',
      'referrer-policy': 'no-referrer',
      ...(cookie && { 'set-cookie': cookie }),
    },
  })

/** In a frame of the terminal, the page asks the terminal for the owner's ticket. */
const ASK_TERMINAL = `<script>
addEventListener('message', ({ source, data }) => {
  if (source === parent && String(data.noseTicket).startsWith(location.origin + '/')) location.replace(data.noseTicket)
})
if (parent !== window) parent.postMessage({ noseEnter: location.href }, '*')
</script>`

export type Doors = {
  app: string
  /** The path to go on to. */
  to: string
  /** Where the owner shows who they are. */
  ownerUrl?: string
  hasPassword: boolean
  complaint?: string
}

export function gatePage({ app, to, ownerUrl, hasPassword, complaint }: Doors): Response {
  const form = `<form method="post" action="${LOGIN_PATH}?to=${encodeURIComponent(to)}">
<label>Password <input type="password" name="password" autocomplete="current-password" required autofocus></label>
<button>Enter</button></form>
<style>input,button{font:inherit;padding:.5rem .8rem;margin:.2rem 0}</style>
<script>document.forms[0].action += location.hash</script>`
  const parts = [
    complaint && `<strong role="alert">${escapeHTML(complaint)}</strong>`,
    hasPassword && form,
    ownerUrl && `<p>If this computer is yours, <a href="${escapeHTML(ownerUrl)}">enter by its terminal</a>.`,
    ownerUrl && !complaint && ASK_TERMINAL,
  ]
  return page(
    401,
    hasPassword ? `${app} needs a password` : `${app} is private`,
    parts.filter(Boolean).join('\n'),
  )
}

/** A script is asked for Basic credentials. A browser is not, or they would take the place of the app's own. */
export const challenge = (isAsked: boolean): Response =>
  new Response('This app is private.\n', {
    status: 401,
    headers: {
      'cache-control': 'no-store',
      ...(isAsked && { 'www-authenticate': 'Basic realm="Password", charset="UTF-8"' }),
    },
  })

export const waitPage = (seconds: number): Response =>
  page(429, 'Too many attempts', `Try again in ${seconds} seconds.`, { 'retry-after': String(seconds) })

export const downPage = (): Response =>
  page(503, 'Logins cannot be checked just now', 'Try again in a moment.', { 'retry-after': '2' })

export const noCookiePage = (): Response =>
  page(
    401,
    'This browser did not keep the login',
    'Allow cookies for this address, or open it in a tab of its own.',
  )
