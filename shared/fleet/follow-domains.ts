import type { Domains } from '../projects/domains'
import type { Bus } from './bus'

/** Calls `listener` with the added domains, now and when they may have changed. Only webapps can read them. */
export function followDomains(bus: Bus, listener: (domains: Domains) => void): void {
  // If webapps is down, it announces itself when it is back.
  const ask = (): void =>
    void bus.ask<Domains>('webapps', 'domains', undefined, 10_000).then(listener, () => {})
  void bus.listen('news:webapps', (news) => news === JSON.stringify({ type: 'catalog' }) && ask())
  bus.whenConnected(ask)
}
