import type { Stream } from '../../../shared/values/stream'
import { LazyText } from '../../../shared/values/text'
import type { Value } from '../../../shared/values/value'

export type Bytes = AsyncIterable<Uint8Array> | Uint8Array[]

/** Text to any command, and to a program the bytes that it was decoded from. */
export class ExactText extends LazyText {
  constructor(
    lines: Stream,
    whole: () => Promise<Value>,
    readonly bytes: Bytes,
  ) {
    super(lines, whole)
  }
}
