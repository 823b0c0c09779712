export function portWaitMs(entry: string): number
