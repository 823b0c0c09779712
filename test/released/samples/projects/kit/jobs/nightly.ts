import { setState } from '@/state'

export const schedule = '0 3 29 2 *'

export default () => setState('job', `ran with ${process.env.GREETING}`)
