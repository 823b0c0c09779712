/**
 * The scheme that the visitor used. Proxies in a row each add theirs after it, some write it in capitals,
 * and Traefik says `wss` for a WebSocket.
 */
export const visitorScheme = (forwardedProto: string | null | undefined): 'http' | 'https' =>
  /^(?:https|wss)\s*(?:,|$)/i.test(forwardedProto ?? '') ? 'https' : 'http'
