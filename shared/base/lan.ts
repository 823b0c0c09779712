import { networkInterfaces } from 'node:os'

export type Network = { address: string; netmask: string }

/** Interfaces to leave out: containers' bridges and VPNs, which cannot be reached from the LAN. */
const NOT_LAN = /^(?:docker|br-[\da-f]{12}$|virbr|cni|podman|lxcbr|flannel|tun|utun|wg|tailscale|zt)/

export const MDNS = { group: '224.0.0.251', port: 5353 }

export const lanNetworks = (): Network[] =>
  Object.entries(networkInterfaces())
    .flatMap(([name, found = []]) => (NOT_LAN.test(name) ? [] : found))
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address, netmask }) => ({ address, netmask }))

const toNumber = (address: string): number =>
  address.split('.').reduce((sum, part) => (sum << 8) | Number(part), 0)

export const isOn = ({ address, netmask }: Network, other: string): boolean =>
  ((toNumber(address) ^ toNumber(other)) & toNumber(netmask)) === 0
