import { dataPath } from '@/project'
import { setState } from '@/state'

export const schedule = '0 3 29 2 *'

export default async function () {
  await Bun.write(dataPath('photos', 'één.bin'), Uint8Array.of(0, 255, 13, 10))
  setState('mood', { today: 'sunny', week: [1, null, true] })
}
