import { expect, test } from 'bun:test'
import { X509Certificate } from 'node:crypto'
import { useFleet } from '../../support/fleet'

const fleet = useFleet()

test('the set-up page offers iOS the certificate as a profile, which is opened and not saved', async () => {
  const get = (path) => fleet.request('nose-pluto.local', path)
  expect(await (await get('/')).text()).toContain('<a href="/ca.mobileconfig">')
  const profile = await get('/ca.mobileconfig')
  expect(profile.headers.get('content-type')).toBe('application/x-apple-aspen-config')
  const text = await profile.text()
  expect(new Set(text.match(/<string>[\da-f-]{36}</g)).size).toBe(2)
  const root = new X509Certificate(await (await get('/ca.crt')).text())
  expect(Buffer.from(/<data>([^<]*)/.exec(text)[1], 'base64')).toEqual(root.raw)
})
