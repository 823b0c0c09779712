import { type ApiError, api, keepToken, token, untilAnswered } from './api'
import { h, NO_CORRECTIONS } from './dom'
import type { Screen } from './screen'

/** The link that `npm start` prints holds a token, which is traded for this browser's own. */
async function useLink(): Promise<void> {
  const given = /^#login=([\w-]+)$/.exec(location.hash)?.[1]
  if (!given) return
  history.replaceState(null, '', '/')
  if (await isLoggedIn()) return
  await untilAnswered(() => api<{ token: string }>('token', { method: 'POST', as: given })).then(
    (answer) => keepToken(answer.token),
    () => {},
  )
}

/** Only a 401 counts as logged out, so that a gateway that is down does not bring up the login form. */
export const isLoggedIn = async (): Promise<boolean> =>
  token() !== '' &&
  api('token').then(
    () => true,
    (error: ApiError) => error.status !== 401,
  )

const field = (label: string, attributes: Record<string, string>): HTMLElement =>
  h('label', {}, label, h('input', { ...NO_CORRECTIONS, required: true, ...attributes }))

export async function logIn({ element }: Screen): Promise<void> {
  await useLink()
  if (await isLoggedIn()) return
  const { needsSetup } = await untilAnswered(() => api<{ needsSetup: boolean }>('login'))
  const problem = h('p', { class: 'error', role: 'alert' })
  const form = h(
    'form',
    { class: 'paper login' },
    h('h1', {}, '**** NOSE PLUTO ****'),
    needsSetup &&
      h(
        'p',
        {},
        'Welcome. To show that this computer is yours, type the setup code from its log. Then choose a password.',
      ),
    needsSetup && field('Setup code', { name: 'code', placeholder: 'XXXX-XXXX' }),
    field(needsSetup ? 'New password (8 characters or more)' : 'Password', {
      name: 'password',
      type: 'password',
      autocomplete: needsSetup ? 'new-password' : 'current-password',
    }),
    h('button', { type: 'submit' }, needsSetup ? 'Start' : 'Log in'),
    problem,
    h(
      'p',
      { class: 'dim' },
      needsSetup
        ? 'To see the code again: docker compose logs gateway'
        : 'Forgot it? On the Pi, run: nose password',
    ),
  )
  element.append(form)
  form.querySelector('input')!.focus()

  await new Promise<void>((done) => {
    form.onsubmit = async (event) => {
      event.preventDefault()
      problem.textContent = ''
      try {
        keepToken(
          (
            await api<{ token: string }>(needsSetup ? 'setup' : 'login', {
              method: 'POST',
              body: Object.fromEntries(new FormData(form)),
            })
          ).token,
        )
        done()
      } catch (error) {
        problem.textContent = (error as Error).message
        form.querySelector('input')!.select()
      }
    }
  })
  form.remove()
}
