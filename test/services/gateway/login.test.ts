// "Who may do what", tried from outside.

import { expect, test } from 'bun:test'
import { readFileSync } from 'node:fs'
import { MAX_ATTEMPTS } from '../../../shared/auth/attempts'
import { LOGGED_OUT } from '../../../shared/protocol/messages'
import { PASSWORD, useFleet } from '../../support/fleet'
import { until } from '../../support/wait'

const fleet = useFleet({ NOSE_PASSWORD: '' })
const HOST = 'nose-pluto.local'
const post = (path, body, headers = {}) =>
  fleet.request('localhost', path, { method: 'POST', body: JSON.stringify(body), headers })
const asOwner = () => ({ authorization: `Bearer ${fleet.token}` })
const opens = (headers) =>
  new Promise((resolve) => {
    const socket = new WebSocket(`${fleet.url.replace('http', 'ws')}/ws?session=a`, { headers })
    socket.onopen = () => [resolve(true), socket.close()]
    socket.onclose = () => resolve(false)
  })

test('the first visitor needs the setup code, and chooses the password once', async () => {
  const code = /Setup code +(\S+)/.exec(fleet.output)[1]
  expect(fleet.log()).toContain(code)
  expect((await post('/api/login', { password: '' })).status).toBe(401)
  expect((await post('/api/setup', { code: 'AAAA-AAAA', password: PASSWORD })).status).toBe(401)
  expect(await (await post('/api/setup', { code, password: 'short' })).text()).toContain('8 to')
  expect((await post('/api/setup', { code: code.toLowerCase(), password: PASSWORD })).status).toBe(200)
  expect((await post('/api/setup', { code, password: 'another one' })).status).toBe(403)
  expect(readFileSync(fleet.state('gateway/password.json'), 'utf8')).toContain('$argon2id$')
  expect(await fleet.logIn(PASSWORD)).toBeString()
})

test('loopback earns no trust: all but login, health and the page needs the token', async () => {
  for (const path of [
    '/ws?session=a',
    '/api/files/history',
    '/api/files/file?path=/etc/hosts',
    '/api/download?path=/etc/hosts',
    '/api/token',
  ]) {
    expect([path, (await fleet.request('localhost', path)).status]).toEqual([path, 401])
  }
  for (const path of ['/', '/healthz']) expect((await fleet.request('localhost', path)).status).toBe(200)
  expect([await opens({}), await opens({ authorization: 'Bearer wrong' }), await opens(asOwner())]).toEqual([
    false,
    false,
    true,
  ])
})

test('an Origin must match exactly, and a login sets no cookie for an app to use', async () => {
  const port = fleet.env.NOSE_HTTP_PORT
  for (const origin of [
    `http://app.localhost:${port}`,
    'http://localhost',
    `https://localhost:${port}`,
    'null',
  ]) {
    expect([origin, await opens({ ...asOwner(), origin })]).toEqual([origin, false])
    expect((await post('/api/login', { password: PASSWORD }, { origin })).status).toBe(403)
  }
  expect(await opens({ ...asOwner(), origin: fleet.url })).toBe(true)
  expect((await post('/api/login', { password: PASSWORD })).headers.get('set-cookie')).toBeNull()
})

test('other host names never reach the terminal', async () => {
  for (const host of ['evil.test', `${HOST}.evil.test`, `root.${HOST}`]) {
    const headers = { ...asOwner(), 'x-forwarded-host': 'localhost' }
    expect((await fleet.request(host, '/api/token', { headers })).status).toBe(404)
  }
})

test('plain HTTP on the LAN gives only the set-up page and the CA', async () => {
  for (const host of [HOST, '192.168.1.20']) {
    const headers = { ...asOwner(), 'x-forwarded-proto': 'https' }
    expect(await (await fleet.request(host)).text()).toContain('iPhone')
    expect(await (await fleet.request(host, '/ca.crt')).text()).toStartWith('-----BEGIN CERTIFICATE')
    expect((await fleet.request(host, '/api/token', { headers })).status).toBe(403)
  }
})

test('over TLS from the fleet’s own CA it is the terminal, which cannot be framed', async () => {
  for (const host of [HOST, 'localhost']) {
    const response = await fleet.secure(host)
    expect(await response.text()).toContain('<script')
    expect(response.headers.get('content-security-policy')).toContain("frame-ancestors 'none'")
  }
  const byAddress = await fetch(`https://127.0.0.1:${fleet.env.NOSE_HTTPS_PORT}/healthz`, {
    tls: { ca: fleet.ca },
  })
  expect(byAddress.status).toBe(200)
  await expect(fleet.secure('evil.test')).rejects.toThrow()
})

test('a file never becomes a page on the terminal’s origin', async () => {
  fleet.write({ 'root/a.html': '<script>1</script>' })
  const { url } = await (await post(`/api/download?path=${fleet.dir}/root/a.html`, {}, asOwner())).json()
  const { headers } = await fleet.request('localhost', url)
  expect([headers.get('content-type'), headers.get('content-disposition')]).toEqual([
    'application/octet-stream',
    "attachment; filename*=UTF-8''a.html",
  ])
  expect((await fleet.request('localhost', url.replace('a.html', 'b.html'))).status).toBe(401)
})

test('a logout, and a new password, close sockets that are open', async () => {
  const [first, second] = [
    await fleet.client(undefined, await fleet.logIn(PASSWORD)),
    await fleet.client(undefined, await fleet.logIn(PASSWORD)),
  ]
  const closed = [first, second].map(
    (client) =>
      new Promise((resolve) => client.socket.addEventListener('close', ({ code }) => resolve(code))),
  )
  await post('/api/logout', {}, asOwner())
  expect(await closed[1]).toBe(LOGGED_OUT)
  expect(await first.value('1')).toBe(1)

  expect((await fleet.nose(['password'], { input: 'a new password\n' })).code).toBe(0)
  expect(await closed[0]).toBe(LOGGED_OUT)
  expect([await fleet.logIn(PASSWORD), typeof (await fleet.logIn('a new password'))]).toEqual([
    undefined,
    'string',
  ])
})

test('guesses are limited, whatever address they claim', async () => {
  const guesses = Array.from({ length: MAX_ATTEMPTS + 5 }, (_, i) =>
    post('/api/login', { password: 'wrong' }, { 'x-forwarded-for': `10.0.0.${i}` }),
  )
  const statuses = (await Promise.all(guesses)).map(({ status }) => status)
  expect(statuses.filter((status) => status === 401).length).toBeLessThanOrEqual(MAX_ATTEMPTS)
  expect((await post('/api/login', { password: 'a new password' })).status).toBe(429)
  await until(() => fleet.log().includes('Wrong password'))
})
