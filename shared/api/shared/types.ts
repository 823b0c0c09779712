// The types of a command's parameters. They are read from its signature, and decide what each argument becomes.

import type { Markup } from '../../protocol/messages'
import type { Shape } from '../../protocol/shape'

export type { Shape, ShapeDetails } from '../../protocol/shape'
export type { Condition } from '../../values/condition'
export type { Input } from '../../values/text'
export type { Fn, Row, Value } from '../../values/value'

/** A string in which a bare word expands `~` and globs, and which Tab completes from the disk. */
export type Path = string
/** A string that Tab completes from the projects. */
export type Project = string
/** The name as it was typed, even if a variable has it. */
export type Name = string
/** A `Name` that Tab completes from the commands. */
export type CommandName = string
/** Any value, as text. */
export type Printable = string

/** The results that mean something other than data. */
export type CommandOutput = string | Markup | { error: string } | { game: string }

/** What `commands()` says of one command. */
export type Command = Shape
/** Commands by name. */
export type Commands = Record<string, Command>

/** Any message on the WebSocket, in either direction, your own types included. */
export type Message = {
  type: string
  id?: string
  session?: string
  data?: unknown
  [field: string]: unknown
}
