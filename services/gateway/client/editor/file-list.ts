// The project's files as a tree, beside the code.

import { plural } from '../../../../shared/values/print'
import { h } from '../dom'
import { listFiles } from './finders'
import { draftOf } from './open-file'
import type { OpenFiles } from './open-files'
import type { Project } from './project'

/** A project with no more files than this is shown with all of its folders open. */
const ALL_OPEN = 40

export class FileList {
  readonly element = h('nav', { class: 'files', 'aria-label': 'Files' })
  private names: string[] = []
  private isCut = false
  private readonly toggled = new Map<string, boolean>()
  private drawn = ''

  constructor(
    private readonly project: Project,
    private readonly files: OpenFiles,
    private readonly open: (path: string) => void,
  ) {}

  async load(): Promise<void> {
    const found = await listFiles(this.project).catch(() => undefined)
    if (!found || found.items.join() === this.names.join()) return
    this.names = found.items
    this.isCut = found.isCut
    this.drawn = ''
    this.update()
  }

  /** Draws it again if another file is on show, or other files are unsaved. */
  update(): void {
    const { files, project } = this
    const marks = [files.current, ...files.dirty].map((file) => file?.path).join()
    if (marks === this.drawn || !files.current) return
    this.drawn = marks
    const start = `${project.folder}/`
    const unsaved = files.all.filter(({ path, saved }) => !saved.stamp && path.startsWith(start))
    const names = new Set([...this.names, ...unsaved.map(({ path }) => path.slice(start.length))])
    this.element.replaceChildren(
      ...this.branch(start, [...names].sort(new Intl.Collator(undefined, { numeric: true }).compare)),
      this.isCut ? h('p', { class: 'dim' }, `The first ${plural(this.names.length, 'file')}`) : '',
    )
  }

  private branch(start: string, names: string[]): HTMLElement[] {
    const folders = Map.groupBy(
      names.filter((name) => name.includes('/')),
      (name) => name.slice(0, name.indexOf('/') + 1),
    )
    return [
      ...[...folders].map(([name, inner]) =>
        this.folder(
          start,
          name,
          inner.map((path) => path.slice(name.length)),
        ),
      ),
      ...names.filter((name) => !name.includes('/')).map((name) => this.file(start + name, name)),
    ]
  }

  /** Its content is made when it is opened, so that a large project stays quick. */
  private folder(start: string, name: string, inner: string[]): HTMLElement {
    const path = start + name
    const open =
      this.toggled.get(path) ?? (this.names.length <= ALL_OPEN || this.files.current.path.startsWith(path))
    const element = h('details', { open }, h('summary', {}, name), ...(open ? this.branch(path, inner) : []))
    element.ontoggle = () => {
      this.toggled.set(path, element.open)
      if (element.children.length === 1) element.append(...this.branch(path, inner))
    }
    return element
  }

  private file(path: string, name: string): HTMLElement {
    const isDirty = this.files.find(path)?.isDirty ?? draftOf(path).get() !== undefined
    const attributes = { 'aria-current': path === this.files.current.path && 'true', title: name }
    return h(
      'button',
      { type: 'button', ...attributes, onclick: () => this.open(path) },
      name + (isDirty ? ' *' : ''),
    )
  }
}
