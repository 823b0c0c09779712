import type { Stream } from '@/pipe'
import type { Condition } from '@/shared/types'

export const shape = { input: 'items' }

export default (items: Stream, condition: Condition) => condition.filter(items)
