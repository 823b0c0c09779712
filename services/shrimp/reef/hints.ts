// What the author of a native may tell the VM about it, to make it cheaper. This is not public.

import type { Value } from '../../../shared/values/value'

/** An argument in compiled code: the JavaScript that reads it, and its value if that is a constant. */
export type Operand = { code: string; value?: Value }

/** Gives the JavaScript name of a value. It is the only way for a user's text to reach compiled code. */
export type NameOf = (value: unknown) => string

export type Hints = {
  /** Its arguments may be `Growing` lists, and so may its result. */
  takesGrowing?: boolean
  /**
   * A JavaScript expression for the common case, which may use the variable `t`. It must be quick and never
   * wait. Where it gives undefined, the native is called.
   */
  inline?(args: Operand[], nameOf: NameOf): string | undefined
}

const hints = new WeakMap<object, Hints>()

export function withHints<T extends object>(native: T, its: Hints): T {
  hints.set(native, its)
  return native
}

export const hintsOf = (native: object | undefined): Hints | undefined => native && hints.get(native)
