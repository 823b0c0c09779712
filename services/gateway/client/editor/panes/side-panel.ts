// The panel beside the code. It stacks the panes that suit the file on show.

import { h } from '../../dom'
import type { OpenFiles } from '../open-files'
import type { Project } from '../project'

export type Pane = {
  element: HTMLElement
  suits(path: string): boolean
  /** While one of these suits, the app's panes make way for it. */
  isForGames?: boolean
  /** A key that takes the focus into the pane, and back to the code. */
  door?: { name: string; key: string; enter(): unknown }
  /** The pane is in view, and the file, its text or the cursor may have changed. */
  follow?(): void
  /** The pane has come into view, or gone out of it. A hidden pane should do no work. */
  setShown?(isShown: boolean): void
  /** A save has had its effect. */
  refresh?(): void
  close?(): void
}

export type PaneContext = {
  project: Project
  files: OpenFiles
  /** Tells the editor of an error that the project's code met as it ran. */
  failed(text: string): void
  /** Shows the code, and gives it the focus. */
  toCode(): void
}

export class SidePanel {
  readonly element = h('div', { class: 'side' })
  private readonly shown = new Set<Pane>()

  constructor(private readonly panes: Pane[]) {
    this.element.append(...panes.map(({ element }) => element))
  }

  panesFor(path: string): Pane[] {
    const suited = this.panes.filter((pane) => pane.suits(path))
    return suited.some((pane) => pane.isForGames) ? suited.filter((pane) => pane.isForGames) : suited
  }

  hasPaneFor(path: string): boolean {
    return this.panes.some((pane) => pane.suits(path))
  }

  update(path: string, isWanted: boolean): void {
    const suited = isWanted ? this.panesFor(path) : []
    this.element.hidden = suited.length === 0
    for (const pane of this.panes) {
      const isShown = suited.includes(pane)
      pane.element.hidden = !isShown
      if (isShown === this.shown.has(pane)) continue
      this.shown[isShown ? 'add' : 'delete'](pane)
      pane.setShown?.(isShown)
    }
    for (const pane of suited) pane.follow?.()
  }

  refresh(): void {
    for (const pane of this.panes) pane.refresh?.()
  }

  close(): void {
    for (const pane of this.panes) pane.close?.()
  }
}
