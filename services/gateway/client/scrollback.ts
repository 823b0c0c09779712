// The list of entries on the page. It drops the oldest, and stays scrolled to the end unless the user scrolls
// up.

import { h } from './dom'
import { Entry } from './entry'
import { shortenPlaces } from './places'
import { textBlocks } from './render'

/** Roughly how many lines the page keeps. */
const MAX_SCROLLBACK = 20_000

export class Scrollback {
  readonly log = h('div', { id: 'scrollback', role: 'log', 'aria-label': 'Output' })
  readonly element: HTMLElement
  private entries: Entry[] = []
  private isFollowing = true
  private isTrimDue = false

  constructor(
    private readonly banner: HTMLElement,
    prompt: HTMLElement,
  ) {
    const content = h('div', {}, banner, this.log, prompt)
    this.element = h('div', { class: 'paper' }, content)
    let lastTop = 0
    this.element.onscroll = () => {
      const { scrollTop, scrollHeight, clientHeight } = this.element
      const isAtEnd = scrollHeight - scrollTop - clientHeight < 24
      if (isAtEnd || scrollTop < lastTop) this.isFollowing = isAtEnd
      lastTop = scrollTop
    }
    const observer = new ResizeObserver(() => {
      if (this.isFollowing) this.follow()
      lastTop = this.element.scrollTop
    })
    for (const watched of [content, this.element]) observer.observe(watched)
  }

  follow(): void {
    this.isFollowing = true
    this.element.scrollTop = this.element.scrollHeight
  }

  /** Scrolls to an entry's first line, for output that is read from the top. Typing returns to the prompt. */
  showStartOf({ element }: Entry): void {
    this.element.scrollTop = element.offsetTop - this.element.offsetTop - 6
    const { scrollTop, scrollHeight, clientHeight } = this.element
    this.isFollowing = scrollHeight - scrollTop - clientHeight < 1
  }

  page(direction: 1 | -1): void {
    this.element.scrollBy(0, direction * this.element.clientHeight * 0.85)
  }

  add(entry: Entry): Entry {
    this.entries.push(entry)
    this.log.append(entry.element)
    this.trimSoon()
    return entry
  }

  notice(text: string, kind: 'notice' | 'error' | 'dim' = 'notice'): void {
    this.add(new Entry()).add(textBlocks(shortenPlaces(text), {}, `text ${kind}`))
  }

  /** Schedules a trim with a MessageChannel, because a hidden tab throttles timers while output piles up. */
  trimSoon(): void {
    if (this.isTrimDue) return
    this.isTrimDue = true
    const { port1, port2 } = new MessageChannel()
    port1.onmessage = () => {
      port1.close()
      this.isTrimDue = false
      this.trim()
    }
    port2.postMessage(null)
  }

  private trim(): void {
    let excess = this.entries.reduce((sum, { weight }) => sum + weight, 0) - MAX_SCROLLBACK
    if (excess <= 0) return
    this.banner.hidden = true
    this.entries = this.entries.filter((entry) => {
      if (excess <= 0) return true
      const { weight } = entry
      const staysInPart = entry.isOpen || weight > excess
      if (staysInPart) entry.drop(excess)
      else entry.element.remove()
      excess -= staysInPart ? weight - entry.weight : weight
      return staysInPart
    })
  }

  /** Commands that are still running stay, so that they can be seen and cancelled. */
  clear(): void {
    this.banner.hidden = true
    for (const entry of this.entries) entry.isOpen ? entry.empty() : entry.element.remove()
    this.entries = this.entries.filter(({ isOpen }) => isOpen)
  }
}
