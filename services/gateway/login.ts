import { type Context, Hono } from 'hono'
import { bodyLimit } from 'hono/body-limit'
import type { Logger } from 'pino'
import * as v from 'valibot'
import { type Attempts, visitorAddress } from '../../shared/auth/attempts'
import {
  checkNewPassword,
  digest,
  hasPassword,
  isPassword,
  issueToken,
  revokeToken,
  setPassword,
  setupCode,
} from '../../shared/auth/login'
import { check } from '../../shared/protocol/requests'
import { type Env, ownerOnly } from './guard'

const Login = v.object({ password: v.string() })
const Setup = v.object({ code: v.string(), password: v.string() })

const smallBody = bodyLimit({
  maxSize: 16_000,
  onError: (c) => c.json({ error: 'The request is too large' }, 413),
})
const body = (c: Context<Env>): Promise<unknown> => c.req.json().catch(() => 'not JSON')
const codeDigest = (code: string): string => digest(code.toUpperCase().replace(/[^A-Z\d]/g, ''))

export function loginRoutes(attempts: Attempts, log: Logger): Hono<Env> {
  async function admit(c: Context<Env>, what: string, guess: () => Promise<boolean>): Promise<Response> {
    const address = visitorAddress(c.req.raw.headers)
    const outcome = await attempts.try(address, guess)
    if (outcome === true) return c.json({ token: await issueToken() })
    if (outcome !== false)
      return c.json({ error: `Too many attempts. Try again in ${outcome} seconds.` }, 429, {
        'retry-after': String(outcome),
      })
    log.warn(`Wrong ${what} from ${address}`)
    return c.json({ error: `Wrong ${what}` }, 401)
  }

  return (
    new Hono<Env>()
      .get('/login', (c) => c.json({ needsSetup: !hasPassword() }))
      .post('/login', smallBody, async (c) => {
        const { password } = check(Login, await body(c), 'login')
        if (!hasPassword())
          return c.json(
            { error: 'There is no password yet: open the terminal, and enter the setup code from the log' },
            401,
          )
        return admit(c, 'password', () => isPassword(password))
      })
      .post('/setup', smallBody, async (c) => {
        const { code, password } = check(Setup, await body(c), 'setup')
        if (hasPassword())
          return c.json(
            { error: 'A password has been chosen already. If it is forgotten, run: nose password' },
            403,
          )
        checkNewPassword(password)
        return admit(c, 'setup code', async () => {
          const isRight = codeDigest(code) === codeDigest(await setupCode())
          if (isRight) await setPassword(password)
          return isRight
        })
      })
      // The token in the link that `npm start` prints is valid only until it stops. The page exchanges it for
      // a lasting one.
      .post('/token', ownerOnly, async (c) => c.json({ token: await issueToken() }))
      .get('/token', ownerOnly, (c) => c.json({}))
      .post('/logout', ownerOnly, async (c) => {
        await revokeToken(c.var.token)
        return c.json({})
      })
  )
}
