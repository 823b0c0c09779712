// The programs in stand-ins/, by which scripts that call npm, pnpm or yarn work with only Bun.

import { join } from 'node:path'

export const STAND_INS = join(import.meta.dir, 'stand-ins')
/** Holds a `node` that is Bun. */
export const NODE_STAND_IN = join(STAND_INS, 'old-node')
/** They need this in their environment. */
export const STAND_IN_VARIABLES = { NOSE_BUN: process.execPath }
