// The process in which one app runs. It imports little, because an app's first request waits for it.

import { noteWrites } from './writes'

// Before anything imports node:fs by name, because such an import keeps the functions that it first saw.
noteWrites()
await import('./host')
