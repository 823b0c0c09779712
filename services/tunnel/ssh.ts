// The command line for the stock ssh client.

import { checkProjectName } from '../../shared/config/names'
import { shareSocket } from '../../shared/projects/shares'
import { keyFile, knownHostsFile, type Route } from './relay'

/** Where ops/relay has the server keep one socket for each name. */
const RELAY_FOLDER = '/run/nose-relay'
/** What ssh prints, with the LogVerbose below, once the server is forwarding. */
export const FORWARDING = /remote forward success/

const OPTIONS = [
  'BatchMode=yes',
  'IdentitiesOnly=yes',
  'IdentityAgent=none',
  'ExitOnForwardFailure=yes',
  'ConnectTimeout=15',
  // A dead link is noticed within 40 seconds.
  'ServerAliveInterval=10',
  'ServerAliveCountMax=3',
  // The first key seen is pinned.
  'StrictHostKeyChecking=accept-new',
  'GlobalKnownHostsFile=/dev/null',
  'LogVerbose=*:ssh_confirm_remote_forward():*',
  // A Pi 5 does AES in hardware, and ssh would choose ChaCha20.
  'Ciphers=^aes128-gcm@openssh.com',
]

/** `name` is the socket's on a relay: the app's own, or one of its added domains. */
export function sshCommand(app: string, name: string, { address, domain }: Route): string[] {
  const { user, host, port, folder = RELAY_FOLDER } = address
  const options = [
    ...OPTIONS,
    `UserKnownHostsFile="${knownHostsFile()}"`,
    // ssh offers the key only to a server that does not let it in without one.
    `IdentityFile="${keyFile()}"`,
  ]
  // On a relay, forward a Unix socket, which a new connection takes over at once. A TCP port would stay bound
  // to the dead one.
  const forward = domain
    ? ['-N', '-R', `${folder}/${name}.sock:${shareSocket(checkProjectName(app))}`]
    : ['-R', `80:${shareSocket(app)}`]
  return [
    'ssh',
    '-F',
    '/dev/null',
    '-T',
    ...options.flatMap((option) => ['-o', option]),
    ...forward,
    '-p',
    String(port),
    '-l',
    user,
    '--',
    host,
  ]
}
