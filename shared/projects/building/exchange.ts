import { renameSync } from 'node:fs'

/** The same value on Linux (RENAME_EXCHANGE) and on macOS (RENAME_SWAP). */
const EXCHANGE = 2

/** Neither Node nor Bun offers this call. Its paths are absolute, so its two folder arguments go unused. */
async function exchangeAtOnce(a: string, b: string): Promise<boolean> {
  try {
    const { dlopen } = await import('bun:ffi')
    const [library, name] =
      process.platform === 'darwin' ? ['libSystem.B.dylib', 'renameatx_np'] : ['libc.so.6', 'renameat2']
    const libc = dlopen(library, { [name]: { args: ['i32', 'ptr', 'i32', 'ptr', 'u32'], returns: 'i32' } })
    const result = libc.symbols[name]!(0, Buffer.from(`${a}\0`), 0, Buffer.from(`${b}\0`), EXCHANGE)
    libc.close()
    return result === 0
  } catch {
    return false
  }
}

/** Swaps two folders, with no moment at which `live` is missing, where the file system can do that. */
export async function exchange(fresh: string, live: string): Promise<void> {
  if (await exchangeAtOnce(fresh, live)) return
  renameSync(live, `${fresh}.old`)
  try {
    renameSync(fresh, live)
  } catch (error) {
    renameSync(`${fresh}.old`, live)
    throw error
  }
}
