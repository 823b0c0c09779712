import { errorCode, Problem } from '../../shared/base/problem'

/** The error code from listening on this port, such as EADDRINUSE, or undefined if it is free. */
export function portFault(hostname: string, port: number): string | undefined {
  try {
    Bun.listen({ hostname, port, exclusive: true, socket: { data: () => {} } }).stop(true)
    return undefined
  } catch (error) {
    return errorCode(error) ?? 'EADDRINUSE'
  }
}

export function checkPort(variable: string, addresses: string[], port: number): void {
  const fault = addresses.map((address) => portFault(address, port)).find(Boolean)
  if (fault === 'EACCES')
    throw new Problem(`Port ${port} needs root`, `Set ${variable} to a port above 1023, or use Docker.`)
  if (fault)
    throw new Problem(
      `Port ${port} is already in use`,
      `Stop what is using it, or set ${variable} to another port.`,
    )
}

/** Some systems find `localhost` at ::1 first, and others have no IPv6. */
export const loopback = (): string[] => (portFault('::1', 0) ? ['127.0.0.1'] : ['127.0.0.1', '::1'])
