import { expect, test } from 'bun:test'
import { readDuration } from '../../bin/lib/duration'

test('durations', () => {
  expect(['90s', '2h', '1h30m', '1.5 days'].map(readDuration)).toEqual([
    90_000, 7_200_000, 5_400_000, 129_600_000,
  ])
  for (const text of ['', '2', '-1h', '2x', '0s']) expect(() => readDuration(text)).toThrow('length of time')
})
