import type { Path } from '@/shared/types'

export default (first, ...paths: Path[]) => [first, ...paths]
