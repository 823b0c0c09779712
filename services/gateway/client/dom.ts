import { h } from '../../../shared/base/dom'

export { button, h } from '../../../shared/base/dom'

export const link = (href: string, text = href): HTMLAnchorElement =>
  h('a', { href, target: '_blank', rel: 'noopener noreferrer' }, text)

/** A link that runs a line when it is clicked. */
export const runLink = (line: string): HTMLAnchorElement => h('a', { href: '#', 'data-run': line }, line)

/** Attributes that keep the browser from autocorrecting typed code. */
export const NO_CORRECTIONS = {
  autocapitalize: 'off',
  autocorrect: 'off',
  autocomplete: 'off',
  spellcheck: 'false',
}
