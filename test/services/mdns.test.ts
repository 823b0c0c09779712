import { expect, test } from 'bun:test'
import { Claim, sortsLater } from '../../services/mdns/claim'

/** The next packets, each with the time at which it is sent. */
const next = (claim, count) =>
  Array.from({ length: count }, () => `${claim.dueAt} ${claim.step(claim.dueAt)}`)

test('a name is probed for and announced at the times that RFC 6762 gives', () => {
  const claim = new Claim(0)
  expect(next(claim, 5)).toEqual(['0 probe', '250 probe', '500 probe', '750 announce', '1750 announce'])
  expect(claim.step(1e9)).toBeUndefined()
})

test('of two that probe together, the one with the earlier address waits a second', () => {
  expect([sortsLater('10.0.0.10', '10.0.0.9'), sortsLater('10.0.0.9', '10.0.0.10')]).toEqual([true, false])
  const claim = new Claim(0)
  next(claim, 2)
  claim.loseTie(300)
  expect(next(claim, 4)).toEqual(['1300 probe', '1550 probe', '1800 probe', '2050 announce'])
})

test('a name that was won is given up only if the rival answers a new probe too', () => {
  const claim = new Claim(0)
  next(claim, 5)
  claim.hearAnswer('10.0.0.9', 5000)
  expect([claim.rival, claim.isWon, ...next(claim, 1)]).toEqual([undefined, false, '5000 probe'])
  claim.hearAnswer('10.0.0.9', 5010)
  expect([claim.rival, ...next(claim, 1)]).toEqual(['10.0.0.9', '15010 probe'])
})
