// The panel beside the code. It stacks the panes that suit the file on show.

import { h } from '../../dom'
import type { OpenFiles } from '../open-files'
import type { Project } from '../project'

export type Pane = {
  element: HTMLElement
  suits(path: string): boolean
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
}

export class SidePanel {
  readonly element = h('div', { class: 'side' })
  private readonly shown = new Set<Pane>()

  constructor(private readonly panes: Pane[]) {
    this.element.append(...panes.map(({ element }) => element))
  }

  hasPaneFor(path: string): boolean {
    return this.panes.some((pane) => pane.suits(path))
  }

  update(path: string, isWanted: boolean): void {
    this.element.hidden = !isWanted || !this.hasPaneFor(path)
    for (const pane of this.panes) {
      const isShown = isWanted && pane.suits(path)
      pane.element.hidden = !isShown
      if (isShown === this.shown.has(pane)) continue
      this.shown[isShown ? 'add' : 'delete'](pane)
      pane.setShown?.(isShown)
    }
  }

  refresh(): void {
    for (const pane of this.panes) pane.refresh?.()
  }

  close(): void {
    for (const pane of this.panes) pane.close?.()
  }
}
