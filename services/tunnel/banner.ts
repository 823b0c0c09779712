// Parses the output of ssh and of the server: the share's URL, or why the connection failed.

const LINK =
  /\bhttps:\/\/((?:[a-z0-9-]{1,63}\.){1,8}[a-z0-9-]{2,63})(:\d{1,5})?\/?(?=$|[\s,;"')\]>]|\.(?:\s|$))/gi
/** The phrases with which services announce a tunnel's URL. */
const ANNOUNCES = /tunnell?ed with|forwarding .{0,20}from|your (?:\w+ )?(?:url|address) is/i
const OWN_PAGES = /^(?:www|admin|docs|console|dashboard)\./

/**
 * The share's URL, if this line of the service's banner has it. Other links, such as to its docs, are
 * ignored.
 */
export function urlIn(printed: string, serviceHost: string): string | undefined {
  const line = Bun.stripANSI(printed)
  const links = [...line.matchAll(LINK)].map(([, host, port = '']) => ({ host: host!.toLowerCase(), port }))
  const found = links.find(
    ({ host }) =>
      host !== serviceHost && !OWN_PAGES.test(host) && (ANNOUNCES.test(line) || host.endsWith('.lhr.life')),
  )
  return found && URL.parse(`https://${found.host}${found.port}`)?.origin
}

const FAULTS: [RegExp, (host: string) => string][] = [
  [
    /IDENTIFICATION HAS CHANGED|Host key verification failed/,
    (host) => `refused: the host key of ${host} has changed. If you changed it, run: relay forget-key=true`,
  ],
  [/Permission denied \(/, (host) => `refused: ${host} does not accept this computer's key. See: relay`],
  [/Could not resolve hostname/, (host) => `offline: cannot look up ${host}`],
  [/Connection refused/, (host) => `offline: ${host} refused the connection`],
  [/timed out|not responding|No route to host|unreachable/i, (host) => `offline: ${host} is not answering`],
  [/forwarding failed/, (host) => `refused: ${host} does not allow this forwarding`],
]

/** Why ssh ended, from the last of what it printed. */
export function faultIn(lines: string[], host: string): string {
  const text = lines.join('\n')
  return (
    FAULTS.find(([pattern]) => pattern.test(text))?.[1](host) ?? `offline: the connection to ${host} ended`
  )
}
