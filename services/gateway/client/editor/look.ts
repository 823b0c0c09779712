// The editor's styles, typeface and size. They load with the editor, and not with the terminal.

import extended from '@fontsource-variable/jetbrains-mono/files/jetbrains-mono-latin-ext-wght-normal.woff2'
import latin from '@fontsource-variable/jetbrains-mono/files/jetbrains-mono-latin-wght-normal.woff2'
import { h } from '../dom'
import { StoredValue } from '../storage'
import codeStyles from './styles/code.css' with { type: 'text' }
import footerStyles from './styles/footer.css' with { type: 'text' }
import panelsStyles from './styles/panels.css' with { type: 'text' }
import pickerStyles from './styles/picker.css' with { type: 'text' }
import windowStyles from './styles/window.css' with { type: 'text' }

/** A window narrower than this shows one part of the editor at a time. */
const NARROW = 760
/** iOS zooms in on a field whose text is under 16px, so a phone gets 16px text, scaled down. */
const PHONE_SCALE = 0.8

const isRetro = new StoredValue<boolean>(localStorage, 'editor retro')

document.head.append(h('style', {}, windowStyles, panelsStyles, footerStyles, pickerStyles, codeStyles))
for (const [file, unicodeRange] of [
  [latin, 'U+0-FF, U+2000-206F, U+20AC, U+2122, U+2212'],
  [extended, 'U+100-2FF, U+1E00-1EFF'],
] as const)
  document.fonts.add(
    new FontFace('JetBrains Mono', `url(${new URL(file, import.meta.url)})`, {
      unicodeRange,
      weight: '100 800',
    }),
  )

export const isNarrow = (): boolean => innerWidth < NARROW

export function switchFace(element: HTMLElement): void {
  isRetro.set(element.classList.toggle('retro'))
}

/**
 * Lifts the element out of the terminal's scaled screen, as a popover, and keeps it as large as the window. So a
 * larger window shows more code, and a phone's keyboard covers none of it.
 */
export function fillWindow(element: HTMLElement, until: AbortSignal): void {
  function fit(): void {
    const view = visualViewport?.scale === 1 ? visualViewport : undefined
    const scale = isNarrow() ? PHONE_SCALE : 1
    const [width, height] = [(view?.width ?? innerWidth) / scale, (view?.height ?? innerHeight) / scale]
    element.classList.toggle('narrow', isNarrow())
    element.style.cssText = `--scale:${scale};top:${view?.offsetTop ?? 0}px;width:${width}px;height:${height}px`
    if (scale !== 1) element.style.transform = `scale(${scale})`
  }
  for (const event of ['resize', 'scroll']) visualViewport?.addEventListener(event, fit, { signal: until })
  addEventListener('resize', fit, { signal: until })
  element.classList.toggle('retro', isRetro.get() ?? false)
  element.popover = 'manual'
  element.showPopover()
  fit()
}
