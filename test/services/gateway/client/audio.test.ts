import { expect, test } from 'bun:test'
import { trackOf } from '../../../../shared/games/player/audio'

test('a tune has up to 4,096 steps, of 5 ms or more', () => {
  expect(trackOf({ notes: 'C4 | '.repeat(4096), step: 5 }).notes).toHaveLength(4096)
  for (const voice of [{ notes: '. '.repeat(4097) }, { notes: 'C4', step: 4 }, { notes: 'C4', step: NaN }])
    expect(() => trackOf(voice)).toThrow('up to 4096 steps')
})
