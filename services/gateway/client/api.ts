// The gateway's HTTP routes, with the owner's token.

import { BackOff } from '../../../shared/base/back-off'
import { Problem } from '../../../shared/base/problem'
import { shortPath } from './state'

export class ApiError extends Problem {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message)
  }
}

export const token = (): string => localStorage.getItem('token') ?? ''
export const keepToken = (text: string): void => localStorage.setItem('token', text)

/** Clears the token and this tab's session, and reloads to show the login form. */
export function forgetToken(): void {
  localStorage.removeItem('token')
  sessionStorage.clear()
  location.reload()
}

type Options = Pick<RequestInit, 'method' | 'signal' | 'keepalive'> & {
  query?: Record<string, string>
  body?: unknown
  as?: string
}

export async function request(
  path: string,
  { query, body, as = token(), ...more }: Options = {},
): Promise<Response> {
  const init = {
    ...more,
    headers: { authorization: `Bearer ${as}` },
    body: body === undefined ? undefined : JSON.stringify(body),
  }
  const response = await fetch(`/api/${path}${query ? `?${new URLSearchParams(query)}` : ''}`, init).catch(
    () => undefined,
  )
  if (response?.ok) return response
  const { error = 'NOSE Pluto is not answering', hint } =
    (await response?.json().catch(() => undefined)) ?? {}
  // An error about a file starts with its path.
  throw new ApiError(shortPath(hint ? `${error}. ${hint}` : error), response?.status ?? 0)
}

/** For a request that nobody typed, and so nobody would repeat: it is tried until a service answers. */
export async function untilAnswered<T>(work: () => Promise<T>): Promise<T> {
  const backOff = new BackOff(250, 5000)
  for (;;) {
    try {
      return await work()
    } catch (error) {
      if (!(error instanceof ApiError) || (error.status > 0 && error.status < 500)) throw error
      await new Promise((resume) => setTimeout(resume, backOff.next()))
    }
  }
}

export const api = async <T>(path: string, options?: Options): Promise<T> =>
  (await request(path, options)).json()
