import { h, link } from './dom'
import { adviceOn, shortPath, state, urlOf } from './state'

export class StatusBar {
  private readonly place = h('span', { class: 'place' })
  private readonly connection = h('span', { class: 'connection', role: 'status' })
  readonly element = h('footer', { id: 'status' }, this.place, this.connection)

  setConnection(word: 'connecting' | 'online' | 'offline'): void {
    if (this.connection.dataset.state !== word) this.connection.textContent = word
    this.connection.dataset.state = word
  }

  update(): void {
    const { project, cwd } = state.session
    const share = state.shares.find(({ app }) => app === project)
    const isOnline = share?.status === 'online'
    const parts = [
      h('b', { title: 'Project' }, project),
      h('span', { class: 'folder', title: cwd }, h('bdi', {}, shortPath(cwd))),
      share
        ? h(
            'span',
            { class: 'public', title: share.status },
            isOnline ? link(share.url!, 'PUBLIC') : 'SHARE OFFLINE',
          )
        : h('span', { hidden: true }),
      state.apps.includes(project)
        ? h(
            'span',
            { class: 'app', title: adviceOn(project) ?? 'Open the app' },
            link(urlOf(project), new URL(urlOf(project)).hostname),
          )
        : h('span', { hidden: true }),
    ]
    // Replacing a link that has not changed would take the keyboard's focus from it.
    parts.forEach((part, index) => {
      const shown = this.place.children[index]
      if (!shown) this.place.append(part)
      else if (!shown.isEqualNode(part)) shown.replaceWith(part)
    })
    document.title = `${project} - NOSE Pluto`
  }
}
